"""Timing for the benchmarks. A bench_*.py's measure() yields (name, (ours, peer), limit)."""

import subprocess
import sys
from statistics import median
from time import perf_counter


def seconds(call):
    start = perf_counter()
    call()
    return perf_counter() - start


def race(ours, peer, rounds=9):
    """Median times after a warm-up, taken in turns so that both meet the same load."""
    times = [(seconds(ours), seconds(peer)) for _ in range(rounds + 1)][1:]
    return tuple(map(median, zip(*times, strict=True)))


def fresh_python(code):
    return lambda: subprocess.run([sys.executable, "-c", code], check=True)
