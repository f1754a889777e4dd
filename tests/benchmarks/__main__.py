"""Measure each speed target as a ratio to a peer in the same run: python start.py benchmark."""

import sys
from importlib import import_module
from pathlib import Path

groups = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
if unknown := set(sys.argv[1:]) - set(groups):
    sys.exit(f"No benchmark is called {min(unknown)}. Choose from: {', '.join(groups)}.")

missed = 0
print(f"{'':72}{'ours, ms':>10}{'peer, ms':>10}{'ratio':>8}{'limit':>7}")
for group in sys.argv[1:] or groups:
    for name, (ours, peer), limit in import_module(f"tests.benchmarks.bench_{group}").measure():
        over = ours / peer > limit
        missed += over
        line = f"{name:72}{1000 * ours:10.2f}{1000 * peer:10.2f}{ours / peer:8.3f}{limit:7.3g}"
        print(line + "  MISSED" * over, flush=True)
sys.exit(1 if missed else 0)
