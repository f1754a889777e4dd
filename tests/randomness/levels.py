"""False alarms under PCG64. For the manual's table: python -m tests.randomness.levels."""

from functools import partial

import numpy as np

from course import randomness as r

# Each test at the smallest n that it states.
SMALLEST = {
    "chi_square, 10 bins": (r.chi_square, 50),
    "chi_square, 2 bins": (partial(r.chi_square, bins=2), 40),
    "kolmogorov_smirnov": (r.kolmogorov_smirnov, 1),
    "serial, 3 by 3": (partial(r.serial, bins=3), 90),
    "serial, 10 by 10 by 10": (partial(r.serial, dim=3, bins=10), 3000),
    "autocorrelation": (r.autocorrelation, 61),
    "ljung_box, 10 lags": (r.ljung_box, 300),
    "runs_above_below": (r.runs_above_below, 40),
    "runs_up_down": (r.runs_up_down, 50),
    "run_lengths": (r.run_lengths, 10_000),
    "gap": (r.gap, 200),
}


def first_level(name, streams):
    (test, n), rng = SMALLEST[name], np.random.default_rng(1)
    return np.array([test(rng.random(n)).pvalue for _ in range(streams)])


def second_level(name, streams, blocks):
    (test, n), rng = SMALLEST[name], np.random.default_rng(2)
    return np.array(
        [r.second_level(rng.random(n * blocks), test, blocks).pvalue for _ in range(streams)]
    )


def convictions(n, streams):
    rng = np.random.default_rng(3)
    return sum(not r.battery(rng.random(n)) for _ in range(streams))


if __name__ == "__main__":
    for name, (_, n) in SMALLEST.items():
        first, second = first_level(name, 20_000), second_level(name, 1000, 100)
        rates = np.mean(first < 0.05), np.mean(first < 0.01), np.mean(second < 0.05)
        print(f"| {name} | {n:,} |", *(f"{rate:.1%} |" for rate in rates), flush=True)
    for n in 20, 100, 1000, 10_000:
        print(f"battery at n = {n:,}: {convictions(n, 2000)} of 2,000", flush=True)
