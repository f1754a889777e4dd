"""An event log is not averaged row by row in silence, and other files get no such warning."""

import numpy as np
import pandas as pd
import pytest

from course import data

RNG = np.random.default_rng(8)
N = 300
TIMES = np.cumsum(RNG.exponential(20, N))
STAMPS = pd.Timestamp("2024-05-06 23:00") + pd.to_timedelta(TIMES.round(), "s")
LENGTHS = np.abs(np.cumsum(RNG.choice([-1, 1], N)))
STOCK = 50 - np.cumsum(RNG.integers(1, 6, N)) % 50
WAITS = np.abs(np.cumsum(RNG.normal(size=N))).round(3)
TRADING_DAYS = pd.bdate_range("2020-01-01", periods=N + 12).delete(slice(5, None, 26))


def read(tmp_path, time_name, times, name, values, **form):
    pd.DataFrame({time_name: times, name: values}).to_csv(tmp_path / "f", index=False, **form)
    return data.read_series(tmp_path / "f", 1)


@pytest.mark.parametrize(
    ("time_name", "times", "name", "values"),
    [
        ("time", TIMES, "queue_length", LENGTHS),
        ("a", TIMES, "b", LENGTHS),
        ("tick", TIMES.round().astype(int), "NumberInSystem", LENGTHS),
        ("when", STAMPS, "waiting", LENGTHS),
        ("when", STAMPS.strftime("%d/%m/%Y %I:%M:%S %p"), "n", LENGTHS),
        ("clock", STAMPS.strftime("%H:%M:%S"), "busy", np.arange(N) % 2),
        ("date", pd.Timestamp("2001") + pd.to_timedelta(TIMES // 4, "D"), "on hand", STOCK),
        ("t", TIMES, "tank level", WAITS),
        ("t", np.r_[TIMES[:150], TIMES[:150]], "q", LENGTHS),
        ("시각", TIMES, "대기열", STOCK),
        ("time", [0, 0.4, 2.5, 2.6, 7], "queue", [0, 1, 2, 1, 0]),
    ],
)
def test_an_event_log_gets_a_warning(tmp_path, time_name, times, name, values):
    with pytest.warns(data.FileWarning, match=f"event log: column '{time_name}'") as caught:
        assert read(tmp_path, time_name, times, name, values).tolist() == list(values)
    assert caught[0].filename == __file__


def test_an_event_log_with_no_header_gets_a_warning(tmp_path):
    with pytest.warns(data.FileWarning, match="event log: column '0'"):
        read(tmp_path, "t", TIMES, "q", LENGTHS, header=False, sep=";", decimal=",")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("time_name", "times", "name", "values"),
    [
        ("row", range(N), "queue", LENGTHS),
        ("customer", np.cumsum(RNG.integers(1, 5, N)), "queue", LENGTHS),
        ("time", (np.arange(N) / 3).round(1), "queue", LENGTHS),
        ("time", np.repeat(range(N // 2), 2), "queue", LENGTHS),
        ("date", TRADING_DAYS, "stock", STOCK),
        ("date", TRADING_DAYS.strftime("%d.%m.%Y"), "price", WAITS),
        ("date", TRADING_DAYS.strftime("%Y%m%d"), "price", WAITS),
        ("date", TRADING_DAYS[:6], "stock", STOCK[:6]),
        ("month", pd.date_range("1990", periods=N, freq="ME"), "inventory", STOCK),
        ("time", pd.date_range("2020", periods=N, freq="15min").strftime("%H:%M"), "q", LENGTHS),
        ("arrival_time", TIMES, "wait", WAITS),
        ("arrival_time", TIMES, "time in queue", WAITS.round().astype(int)),
        ("time", TIMES, "items", RNG.integers(1, 4, N)),
        ("time", TIMES, "late", RNG.integers(0, 2, N)),
        ("size", [0.1, 0.4, 2.5, 2.6, 7], "n", [0, 1, 2, 1, 0]),
        ("load", np.repeat([0.5, 0.8, 0.95], 100), "queue", LENGTHS),
    ],
)
def test_other_files_get_no_warning(tmp_path, time_name, times, name, values):
    assert read(tmp_path, time_name, times, name, values).tolist() == list(values)
