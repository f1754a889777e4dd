import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from course import data
from tests.benchmarks.timing import race

ROWS = 10**6


def clean_files():
    """Yield a description, a table whose last column is x, and the way to write it."""
    rng = np.random.default_rng(1)
    u = rng.random(ROWS)
    yield "one column", {"x": u}, {}
    yield "one column, 3 decimals", {"x": (100 * u).round(3)}, {"float_format": "%.3f"}
    yield "a counter and integers", {"i": range(ROWS), "x": rng.integers(0, 1000, ROWS)}, {}
    yield "decimal commas", {"i": range(ROWS), "x": u.round(6)}, {"sep": ";", "decimal": ","}
    times = pd.date_range("2020-01-01", periods=ROWS, freq="min")
    labels = rng.choice(["first", "second", "third"], ROWS)
    yield "times, labels, numbers", {"time": times, "method": labels, "x": u.round(6)}, {}
    yield "quoted labels", {"method": labels, "x": u}, {"quoting": 2}


def measure():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file.csv")
        for name, columns, form in clean_files():
            pd.DataFrame(columns).to_csv(path, index=False, **form)
            marks = {key: form[key] for key in ("sep", "decimal") if key in form}
            for read in data.read_series, data.read_table:
                times = race(lambda f=read: f(path), lambda m=marks: pd.read_csv(path, **m), 3)
                yield f"{read.__name__}, 10^6 rows, {name} / pandas.read_csv", times, 10

        short = Path(folder, "short.csv")
        u = np.random.default_rng(1).random((1, 20_000))
        np.savetxt(path, u, delimiter=",")
        np.savetxt(short, u[:, :2000], delimiter=",")
        for read in data.read_series, data.read_table:
            times = race(lambda f=read: f(path), lambda f=read: [f(short) for _ in range(10)], 1)
            yield f"{read.__name__}, one line of 20,000 values / ten lines of 2,000", times, 2
