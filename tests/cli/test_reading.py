"""Each file command says what it read, and ``course test`` takes a generator's states."""

import numpy as np
import pytest

from course import randomness
from course.cli import main

U = np.random.default_rng(4).random(400).round(6)


@pytest.fixture
def run(tmp_path, capsys):
    """Return a function that runs a command on some lines, and gives its status and its text."""

    def run_on(lines, command, *flags):
        path = tmp_path / "a.csv"
        path.write_text("\n".join(map(str, lines)), encoding="utf-8")
        status = main([command, str(path), *map(str, flags)])
        printed = capsys.readouterr()
        return status, " ".join(printed.out.split()), printed.err

    return run_on


@pytest.mark.parametrize("command", ["test", "interval", "scenarios", "compare"])
def test_a_command_begins_by_saying_what_it_read(run, tmp_path, command):
    rows = [f"{'ab'[i % 2]},{u}" for i, u in enumerate(U)]
    lines = ["My runs", "method,wait", *rows[:9], "# a pause", "a,NA", *rows[9:], "Mean,0.5"]
    flags = {
        "scenarios": ["--count", 2, "--size", 1, "--out", tmp_path / "out.csv"],
        "compare": ["--response", "wait", "--method", "method"],
    }.get(command, [])
    status, printed, _ = run(lines, command, *flags, "--missing", "drop", "--footer", 1)
    assert status == 0
    assert printed.startswith(
        f"Read 400 values from column 'wait' of a.csv. The first is {U[0]} (line 3), and the last "
        f"is {U[-1]} (line 404). Left out above the data: line 1, 'My runs'. Left out among the "
        "data: line 12, '# a pause'. Left out below the data: line 405, 'Mean,0.5'. Left out for "
        "1 missing value: line 13."
    )


@pytest.mark.parametrize(
    ("lines", "flags", "phrase"),
    [
        (U, [], "400 values from the only column of a.csv."),
        (U, [], "No rows were left out."),
        (["a", "b", *U], ["--skip", 2], "Left out by --skip: lines 1 to 2."),
        (["u," + ",".join(map(str, U))], [], "400 values from row 'u' of a.csv."),
        ([f"{u} {u}" for u in U], ["--column", "*"], "800 values from all the columns of a.csv"),
        (["NA" if u < 0.1 else u for u in U], ["--missing", "drop"], " more."),
        (["took", *(f"0:00:{int(60 * u):02}" for u in U)], [], "durations were read as seconds"),
    ],
)
def test_the_account_fits_the_layout(run, lines, flags, phrase):
    assert phrase in run(lines, "interval", *flags)[1]


def test_a_command_names_the_time_column_of_an_event_log(run):
    lengths = np.abs(np.cumsum(np.where(U < 0.5, -1, 1)))
    rows = [f"{t:.4f},{n}" for t, n in zip(np.cumsum(U[::-1]), lengths, strict=True)]
    warning = run(["clock,queue", *rows], "interval", "--column", "queue")[2]
    assert "Warning: This file looks like an event log: column 'clock'" in warning


def test_compare_keeps_methods_apart_and_reads_durations(run):
    rows = [f"{m},0:00:{int(60 * u):02}" for m, u in zip(["1.5", "1.50"] * 20, U, strict=False)]
    status, printed, _ = run(["k,took", *rows], "compare", "--response", "took", "--method", "k")
    assert status == 0
    assert {"1.5", "1.50"} <= set(printed.split())


@pytest.mark.parametrize(
    ("written", "modulus"),
    [("2147483647", 2**31 - 1), ("2**31-1", 2**31 - 1), ("2^64", 2**64), ("2**1100", 2**1100)],
    ids=["digits", "prime", "64 bits", "beyond floats"],
)
def test_states_are_divided_by_the_modulus(run, written, modulus):
    states = [modulus * int(u * 10**6) // 10**6 for u in U]
    status, printed, _ = run(states, "test", "--modulus", written)
    assert status == 0
    assert f"The first is {states[0]}" in printed
    expected = randomness.battery([state / modulus for state in states])
    assert printed.endswith(" ".join(str(expected).split()))


def test_the_largest_state_is_told_from_the_modulus_and_stays_below_one(run):
    states = [int(u * 2**64) for u in U]
    status, printed, _ = run([*states, 2**64 - 1], "test", "--modulus", 2**64)
    assert status == 0
    assert "For 1 state, the result would round to 1" in printed
    assert "Line 401 has" in run([*states, 2**64], "test", "--modulus", 2**64)[2]


@pytest.mark.parametrize(
    ("cell", "phrase"),
    [
        ("0.5", "must be a whole number"),
        ("9007199254740992.5", "must be a whole number"),
        ("-3", "cannot be negative"),
        ("1e999", "less than the modulus"),
        ("1.23457E+09", "were rounded"),
    ],
)
def test_what_is_not_a_state_is_refused(run, cell, phrase):
    status, _, error = run(["state", 5, cell, 7], "test", "--modulus", 2**60)
    assert status == 1
    assert f"a.csv: Line 3 has '{cell}'" in error
    assert phrase in error


@pytest.mark.parametrize("modulus", ["1", "0", "1e9", "2.5", "big"])
def test_a_bad_modulus_is_refused(run, capsys, modulus):
    with pytest.raises(SystemExit):
        run([0, 0], "test", "--modulus", modulus)
    assert "a whole number of at least 2" in capsys.readouterr().err


def test_a_missing_or_doubtful_modulus_gets_a_hint(run):
    states = (U * 2**31).astype(int)
    assert "--modulus M" in run(states, "test")[2]
    assert "--modulus" not in run(U * 3, "test")[2]
    assert "less than half of the modulus" in run(states, "test", "--modulus", 2**32)[1]
