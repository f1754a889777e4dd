import math
import runpy
import signal
import subprocess
import sys
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from course import generators, studies, variates

GRID = {"n": [1, 2.5], "law": ["정규", "t"]}


def simulate(rng, n, law, scale=1):
    return {
        "u": scale * rng.random(),
        "big": np.int64(2**60),
        "flag": np.True_,
        "odd": np.nan,
        "t": law,
    }


def run(path, function=simulate, conditions=GRID, replications=3, **options):
    return studies.run(
        function, conditions, replications, progress=False, checkpoint=path, **options
    )


@pytest.fixture
def path(tmp_path):
    return tmp_path / "새 폴더" / "study.jsonl"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
@pytest.mark.parametrize("when", ["between", "mid-write"])
def test_a_killed_study_resumes_with_the_same_table(tmp_path, when):
    (tmp_path / "study.py").write_text("""
import os, resource, signal, sys
from course import studies

def simulate(rng, n):
    print("ran", flush=True)
    if os.environ["DIE"] == "between" and n == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    return {"u": rng.random(), "padding": "x" * 300}

os.environ["DIE"] = sys.argv[1]
if sys.argv[1] == "mid-write":  # the system cuts a write short, and the process is killed at once
    signal.signal(signal.SIGXFSZ, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    resource.setrlimit(resource.RLIMIT_FSIZE, (2500, 2500))
table = studies.run(simulate, {"n": [1, 2]}, 5, checkpoint=sys.argv[2], progress=False)
print(table.to_csv())
""")

    def attempt(*arguments):
        command = [sys.executable, "-B", "study.py", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert attempt(when, "a.jsonl").returncode == -signal.SIGKILL
    assert (tmp_path / "a.jsonl").read_bytes().endswith(b"\n") == (when == "between")
    resumed, straight = attempt("never", "a.jsonl").stdout, attempt("never", "b.jsonl").stdout
    assert (resumed.count("ran"), straight.count("ran")) == (5, 10)
    assert resumed.replace("ran\n", "") == straight.replace("ran\n", "")


def test_a_file_cut_at_any_byte_resumes(path):
    whole, content = run(path, replications=1), path.read_bytes()
    assert_frame_equal(whole, run(None, replications=1), check_exact=True)
    for size in range(len(content) + 1):
        path.write_bytes(content[:size])
        assert_frame_equal(run(path, replications=1), whole, check_exact=True)
        assert path.read_bytes() == content


def test_a_study_can_grow_and_nothing_is_run_twice(path):
    calls = []

    def counted(rng, n):
        calls.append(n)
        return {"u": 1 / (n - 1)}

    with pytest.warns(studies.StudyWarning):
        run(path, counted, {"n": [1, 2]}, 2)
        table = run(path, counted, {"n": [3, 2, 1]}, 3)
        assert len(calls) == 9
        assert_frame_equal(table, run(None, counted, {"n": [3, 2, 1]}, 3))


def closure(setting):
    def helper():
        return setting

    return lambda rng, n, law: {"u": len(repr(helper()))}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({}, {"seed": 1}),
        ({}, {"generator": generators.RANDU}),
        ({"generator": generators.MINSTD}, {"generator": generators.RANDU}),
        ({}, {"function": lambda rng, n, law: {"u": 0}}),
        ({}, {"conditions": GRID | {"scale": [1]}}),
        ({}, {"conditions": GRID | {"n": [7]}}),
        ({"function": partial(simulate, scale=2)}, {"function": partial(simulate, scale=3)}),
        ({"conditions": GRID | {"n": {"a": 1}}}, {"conditions": GRID | {"n": {"a": 2}}}),
        *(
            ({"function": closure(a)}, {"function": closure(b)})
            for a, b in [
                (1, 2),
                (range(2), range(3)),
                ({1}, {2}),
                (SimpleNamespace(a=1), SimpleNamespace(a=2)),
                (variates.Alias([0.5, 0.5]), variates.Alias([0.1, 0.9])),
                (stats.multivariate_normal([0]), stats.multivariate_normal([1])),
                (pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]})),
                (math, np),
                (pd.DataFrame, pd.Series),
                (pd.Series([1]), pd.Series([2])),
                ([1], [2]),
                (np.ones(2), np.zeros(2)),
                (stats.t(3), stats.t(4)),
            ]
        ),
    ],
)
def test_another_studys_checkpoint_is_refused_and_left_alone(path, first, second):
    run(path, **first)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another study"):
        run(path, **second)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: "my notes", "not a study's checkpoint"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer release"),
        (lambda text: text.replace('"rows"', "???", 1), "Line 2 of .* is damaged"),
    ],
)
def test_other_files_are_refused_and_left_alone(path, spoil, message):
    run(path)
    path.write_text(text := spoil(path.read_text()))
    with pytest.raises(ValueError, match=message):
        run(path)
    assert path.read_text() == text


SCRIPT = """
import functools
import numpy as np
from scipy import stats

memo, buffer, law = {}, np.zeros(2), stats.multivariate_normal([0])

class Queue:
    rate = 1
    def run(self):
        return 2

@functools.cache
def helper():
    return 3

def simulate(rng):
    "One replication."
    memo[len(memo)], total = rng.random(out=buffer), law.pdf(0)  # a remark
    for i in range(2):
        total += Queue().run() + helper()
        total /= 2
    return {"total": total}
"""


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("One replication", "One run", True),
        ("a remark", "another", True),
        ("        total /=", "    total /=", False),
        ("rate = 1", "rate = 5", False),
        ("return 2", "return 5", False),
        ("return 3", "return 5", False),
    ],
)
def test_only_edits_that_could_matter_are_refused(path, tmp_path, old, new, same):
    def load(name, text):
        (tmp_path / name).write_text(text)
        return runpy.run_path(str(tmp_path / name))["simulate"]

    first, second = load("a.py", SCRIPT), load("b.py", SCRIPT.replace(old, new))
    table = run(path, first, {})
    assert run(path, first, {}).equals(table)  # although its scratch variables have changed
    if not same:
        with pytest.raises(ValueError, match="trust_checkpoint=True"):
            run(path, second, {})
    assert run(path, second, {}, trust_checkpoint=not same).equals(table)


def test_failures_are_run_again_on_request(path, tmp_path):
    def reads(rng):
        return {"text": (tmp_path / "input").read_text()}

    with pytest.warns(studies.StudyWarning, match="retry=True"):
        run(path, reads, {})
        (tmp_path / "input").write_text("here")
        assert "text" not in run(path, reads, {})
    assert run(path, reads, {}, retry=True).equals(run(path, reads, {}))


# Students' saved studies depend on this file being read, and on these seeds, in every release.
def first_format(rng, n):
    return {"u": rng.random()}


VERSION_1 = (
    '{"format": "course-study", "version": 1, "seed": 0, "factors": ["n"'
    '], "simulate": "42b41b5654a62016", "generator": "dc937b59892604f5"}\n'
    '{"condition": {"n": 20}, "values": "4e1a898cfd86fae0", "rep'
    'lication": 0, "seed": 462518545357692, "rows": [{"u": 7.5}]}\n'
)


def test_a_checkpoint_in_the_first_format_resumes(tmp_path):
    (tmp_path / "old.jsonl").write_text(VERSION_1)
    table = run(tmp_path / "old.jsonl", first_format, {"n": [20]}, 2)
    assert table.u[0] == 7.5  # from the file, where no uniform could have put it
    assert table.seed.tolist() == [462518545357692, 3545698446763142]
