import array
import datetime
import itertools
import json
import logging
import math
import os
import runpy
import signal
import subprocess
import sys
import time
from collections import defaultdict, namedtuple
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from statistics import NormalDist
from types import ModuleType, SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from scipy import stats

from course import generators, processes, studies, variates

pytestmark = pytest.mark.filterwarnings("error::course.studies.StudyWarning")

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


@pytest.mark.slow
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
    saved = (tmp_path / "a.jsonl").read_text().count("}]}\n")
    resumed, straight = attempt("never", "a.jsonl").stdout, attempt("never", "b.jsonl").stdout
    assert saved > 2
    assert (resumed.count("ran"), straight.count("ran")) == (10 - saved + 2, 10)  # 2 are a check
    assert resumed.replace("ran\n", "") == straight.replace("ran\n", "")


@pytest.mark.slow
def test_a_file_cut_anywhere_resumes(path):
    whole, content = run(path, replications=1), path.read_bytes()
    assert_frame_equal(whole, run(None, replications=1), check_exact=True)
    ends = [i for i, byte in enumerate(content) if byte == ord("\n")]
    for size in {*range(30), *range(0, len(content), 37), *ends, *(end + 1 for end in ends)}:
        path.write_bytes(content[:size])
        assert_frame_equal(run(path, replications=1), whole, check_exact=True)
        assert path.read_bytes() == content


def test_a_study_can_grow_and_only_the_new_replications_are_added(path):
    calls = []

    def counted(rng, n):
        calls.append(n)
        return {"u": 1 / (n - 1)}

    with pytest.warns(studies.StudyWarning):
        run(path, counted, {"n": [1, 2]}, 2)
        table = run(path, counted, {"n": [3, 2, 1]}, 3)
        assert len(calls) == 9 + 2  # The two that succeeded are run again, as a check.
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
        (lambda text: text.replace('"version": 2', '"version": 3'), "format 3.*newer release"),
        (lambda text: text.replace('"rows"', "???", 1), "Line 3 of .* is damaged"),
        (lambda text: text.replace('"rows": [', '"rows": [7, ', 1), "Line 3 of .* is damaged"),
        (lambda text: text.replace('"factors"', "???", 1), "Line 1 of .* is damaged.*of its own"),
        (lambda text: '{"my": "notes"}\n', "not a study's checkpoint"),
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


def test_a_checkpoint_in_the_first_format_is_checked_by_running_it_again(tmp_path):
    (tmp_path / "old.jsonl").write_text(VERSION_1)
    with pytest.raises(ValueError, match=r"gives u = 0.265.* the file has u = 7.5"):
        run(tmp_path / "old.jsonl", first_format, {"n": [20]}, 2)
    assert (tmp_path / "old.jsonl").read_text() == VERSION_1
    table = run(tmp_path / "old.jsonl", first_format, {"n": [20]}, 2, trust_checkpoint=True)
    assert table.u[0] == 7.5  # from the file, where no uniform could have put it
    assert table.seed.tolist() == [462518545357692, 3545698446763142]


def test_a_file_in_the_first_format_gains_digests_and_keeps_its_lines(path):
    path.parent.mkdir()
    text = VERSION_1.replace("7.5", repr(np.random.default_rng(462518545357692).random()))
    path.write_text(text)
    run(path, lambda rng, n: 1 / 0, {"n": [20]}, 1, trust_checkpoint=True)
    assert run(path, first_format, {"n": [20]}).equals(run(None, first_format, {"n": [20]}))
    assert path.read_text().startswith(text)
    with pytest.raises(ValueError, match="simulate has changed"):
        run(path, lambda rng, n: {"u": rng.random()}, {"n": [20]})


def assert_refused(path, message, *study, **options):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"another study.*{message}"):
        run(path, *study, **options)
    assert path.read_bytes() == before


# The digest: changes that running a few replications again cannot show.


@dataclass
class Part:
    p: float
    calls: int = 0


@dataclass(frozen=True, slots=True)
class SlottedPart:
    cache: float


class PartWithDefault:
    p = 0.01

    def __init__(self, p):
        if p != 0.01:
            self.p = p


def module_with(p):
    module = ModuleType("settings")
    module.p = p
    return module


def defined(source, **variables):
    """A function that has no source file, like one typed at a prompt."""
    exec(source, variables)
    return variables["simulate"]


def rare(rng, p):
    return {"event": rng.random() < p}


def method_of_a_model(p):
    class Model:
        def __call__(self, rng):
            return rare(rng, self.p)

    Model.p = p
    return Model().__call__


FUNCTIONS = {
    "closure": lambda p: lambda rng: rare(rng, p),
    "default": lambda p: lambda rng, q=p: rare(rng, q),
    "keyword default": lambda p: lambda rng, *, q=p: rare(rng, q),
    "partial": lambda p: partial(rare, p=p),
    "method": method_of_a_model,
    "global": lambda p: defined("simulate = lambda rng: {'e': rng.random() < P}", P=p),
    "literal": lambda p: defined(f"def simulate(rng): return dict(e=rng.random() < {p})"),
    "global in a comprehension": lambda p: defined(
        "simulate = lambda rng: [{'e': u < P} for u in rng.random(1)]", P=p
    ),
    "global of a helper": lambda p: defined(
        "f = lambda u: u < P\nsimulate = lambda rng: {'e': f(rng.random())}", P=p
    ),
    "module": lambda p: defined(
        "simulate = lambda rng: {'e': rng.random() < settings.p}", settings=module_with(p)
    ),
}


@pytest.mark.parametrize("make", FUNCTIONS.values(), ids=FUNCTIONS)
def test_a_rare_events_probability_in_the_function_is_covered(path, make):
    table = run(path, make(1e-6), {})
    assert table.equals(run(None, make(2e-6), {}))  # So only the digest can tell.
    assert_refused(path, "has changed", make(2e-6), {})
    assert table.equals(run(path, make(1e-6), {}))
    assert table.equals(run(path, make(2e-6), {}, trust_checkpoint=True))


def shared_unless_changed(p):
    control = Part(0.01)
    return {"control": control, "treated": control if p == 0.01 else Part(p)}


HOLDERS = {
    "number": lambda p: p,
    "text": str,
    "array": lambda p: np.array([p, 1 - p]),
    "long list": lambda p: [0.5] * 5000 + [p],
    "nested": lambda p: {"parts": [("pump", {"p": p})]},
    "keys": lambda p: {p: "fails"},
    "large dictionary": lambda p: dict.fromkeys(range(500), 0.5) | {7: p},
    "set": lambda p: {("fails", p), "other"},
    "named tuple": lambda p: namedtuple("Pair", "p q")(p, 1),
    "dataclass": Part,
    "slots": SlottedPart,
    "class default": PartWithDefault,
    "shared object": shared_unless_changed,
    "fraction": Fraction,
    "duration": lambda p: datetime.timedelta(hours=p),
    "table": lambda p: pd.DataFrame({"name": ["pump"], "p": [p]}),
    "array of objects": lambda p: np.array([Part(p)]),
    "column of distributions": lambda p: pd.Series({"pump": stats.bernoulli(p)}),
    "Python's array": lambda p: array.array("d", [p]),
    "a dictionary's values": lambda p: {"pump": p}.values(),
    "a dictionary's default": lambda p: defaultdict(lambda: p),
    "Python's normal distribution": NormalDist,
    "frozen": stats.bernoulli,
    "frozen by keyword": lambda p: stats.binom(n=1, p=p),
    "method of frozen": lambda p: stats.bernoulli(p).ppf,
    "table of values": lambda p: stats.rv_discrete(values=([0, 1], [1 - p, p])),
    "process": processes.Queue,
    "sampler": lambda p: variates.Alias([1 - p, p]),
}
if hasattr(stats, "Normal"):
    HOLDERS["newer kind"] = lambda p: stats.Normal(mu=p, sigma=1)
    HOLDERS["newer kind, shifted"] = lambda p: stats.Normal() + p


@pytest.mark.parametrize("captured", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("hold", HOLDERS.values(), ids=HOLDERS)
def test_a_plain_value_is_covered_wherever_it_is_held(path, hold, captured):
    def study(held):
        if captured:
            return lambda rng: {"u": rng.random(), "given": held is not None}, {}
        return lambda rng, risk: {"u": rng.random()}, {"risk": {"base": held}}

    run(path, *study(hold(0.01)))
    assert_refused(path, "held" if captured else "risk='base'", *study(hold(0.02)))
    assert len(run(path, *study(hold(0.01)), 5)) == 5


def test_an_added_level_is_covered_from_then_on(path):
    run(path, rare, {"p": {"a": 0.5}})
    run(path, rare, {"p": {"b": 0.01, "a": 0.5}})
    assert_refused(path, "p='b'", rare, {"p": {"a": 0.5, "b": 0.02}})
    assert_refused(path, "p='b' is not in this one", rare, {"p": {"a": 0.5}})


def test_a_level_may_change_from_an_integer_to_the_same_float(path):
    run(path, first_format, {"n": [1, 2]})
    assert len(run(path, first_format, {"n": np.array([1, 2, 2.5])})) == 9


def test_objects_may_be_used_and_gain_attributes_between_runs(path):
    held = {"queue": processes.Queue(0.5), "part": Part(0.1), "t": stats.t(3)}
    held |= {"log": logging.getLogger("study"), "table": stats.rv_discrete(values=([1], [1]))}
    held["newer"] = stats.Normal(mu=1, sigma=2) if hasattr(stats, "Normal") else stats.norm()
    study = first_format, {"n": {"a": held}}
    table = run(path, *study)
    held["part"].note = "new"
    vars(held["queue"])["_added_in_a_later_release"] = 1
    held["log"].setLevel(logging.ERROR)
    for name in "t", "table", "newer":
        held[name].mean(), held[name].cdf(1), held[name].entropy(), held[name].median()
    assert run(path, *study).equals(table)


@pytest.mark.slow
def test_objects_that_point_to_each_other_are_opened_once(path):
    parts = [Part(i) for i in range(60)]
    for part in parts:
        part.routes = list(parts)
    run(path, first_format, {"n": {"a": parts[0]}})
    assert path.stat().st_size < 5000
    parts[59].p = 0.5
    assert_refused(path, r"routes\[...\].p has changed", first_format, {"n": {"a": parts[0]}})


def busy_function(part):
    count, table, memo, seen, buffer = 0, None, {}, [], np.zeros(2)

    def simulate(rng):
        nonlocal count, table
        count += 1
        part.calls += 1
        table = np.arange(3) if table is None else table
        memo.setdefault("root", math.sqrt(2))
        seen.append(rng.random(out=buffer)[0])
        return {"event": buffer[0] < part.p}

    return simulate


def test_counters_and_caches_are_not_settings_but_their_neighbours_are(path):
    part = Part(0.01)
    function = busy_function(part)
    function(np.random.default_rng(0))  # a trial before the study
    run(path, function, {})
    assert len(run(path, function, {}, 4)) == 4
    assert len(run(path, busy_function(Part(0.01)), {}, 5)) == 5  # as after a restart
    part.p = 0.02
    assert_refused(path, "part.p has changed", function, {})


def test_a_counter_is_recognised_although_the_study_was_killed(path):
    part = Part(0.01, calls=7)
    run(path, busy_function(part), {})
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:4]))
    assert len(run(path, busy_function(Part(0.01)), {})) == 3


@pytest.mark.slow
def test_a_new_process_resumes_after_the_code_has_moved(tmp_path):
    source = """
from dataclasses import dataclass
from scipy import stats
from course import studies

@dataclass
class Part:
    names: frozenset = frozenset({"pump", "valve", "fan"})

part, noise = Part(), stats.t(3)
def simulate(rng):
    return {"y": noise.rvs(random_state=rng), "known": min(part.names) in {"a", "b", "fan"}}
print(studies.run(simulate, {}, 3, checkpoint="study.jsonl", progress=False).to_csv())
"""
    (tmp_path / "study.py").write_text(source)
    moved = source.replace("def simulate(rng):", "\n\n# Why.\ndef simulate(rng):\n    'What.'")

    def printed(hash_seed, *arguments):
        variables = os.environ | {"PYTHONHASHSEED": hash_seed}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=variables)

    assert printed("1", "study.py") == printed("2", "-c", moved)


def test_compiled_code_is_not_compared_across_versions_of_python(path):
    table = run(path)
    header, digests, *rest = path.read_text().splitlines(keepends=True)
    digests = json.loads(digests)["digests"]
    (compiled,) = [name for name in digests if "Python" in name]
    del digests[compiled]
    digests["the code of simulate (Python 3.0)"] = "0123456789abcdef"
    path.write_text("".join([header, json.dumps({"digests": digests}) + "\n", *rest]))
    assert run(path).equals(table)


# Running again: changes that the digest cannot see.


@pytest.fixture
def setting(tmp_path):
    """A file that the study reads."""
    file = tmp_path / "setting.txt"
    file.write_text("1")
    return file


def reader(setting, results):
    return lambda rng: results(rng.random(), float(setting.read_text()))


CHANGES = {
    "number": lambda u, x: {"y": u * x},
    "tiny": lambda u, x: {"y": u * x * 1e-300},
    "huge": lambda u, x: {"y": u * x * 1e300},
    "slight": lambda u, x: {"y": u * (1 + x * 1e-6)},
    "far from zero": lambda u, x: {"y": 1e9 + u * x},
    "beside a huge result": lambda u, x: {"big": u * 1e30, "y": u * x},
    "large integer": lambda u, x: {"y": 2**62 + int(x)},
    "text": lambda u, x: {"y": f"kind {x}"},
    "to NaN": lambda u, x: {"y": u if x == 1 else np.nan},
    "from NaN": lambda u, x: {"y": np.nan if x == 1 else u},
    "from infinity": lambda u, x: {"y": np.inf if x == 1 else u},
    "to a failure": lambda u, x: {"y": u / (2 - x)},
    "new result": lambda u, x: {"y": u} if x == 1 else {"y": u, "z": None},
    "lost result": lambda u, x: {"y": u, "z": None} if x == 1 else {"y": u},
    "new row": lambda u, x: [{"y": u}] * int(x),
    "beside a timing": lambda u, x: {"seconds": time.perf_counter(), "y": u * x},
    "a timing's row": lambda u, x: [{"y": time.perf_counter()}, {"y": u * x}],
    "cost of a rare event": lambda u, x: {"cost": x if u < 0.05 else 0.0},
}


@pytest.mark.parametrize("results", CHANGES.values(), ids=CHANGES)
def test_a_changed_input_file_is_noticed(path, setting, results):
    study = reader(setting, results), {}, 100
    table = run(path, *study)
    assert run(path, *study).equals(table)
    setting.write_text("2")
    assert_refused(path, "when it is run again", *study)
    assert run(path, *study, trust_checkpoint=True).equals(table)


@pytest.mark.slow
@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(-290, 290), st.sampled_from([0, 0.5, 1e6]))
def test_rounding_is_no_change_at_any_scale(tmp_path_factory, power, centre):
    folder = tmp_path_factory.mktemp("rounding")
    setting = folder / "setting.txt"
    study = reader(setting, lambda u, x: {"y": (u * x - centre * x**2) * 10.0**power}), {}, 9
    setting.write_text("1")
    table = run(folder / "study.jsonl", *study)
    setting.write_text("1.0000000000001")
    assert run(folder / "study.jsonl", *study).equals(table)


def test_timings_and_the_time_of_day_are_left_out(path):
    def timed(rng):
        start = time.perf_counter()
        return {"u": rng.random(), "seconds": time.perf_counter() - start, "at": time.time()}

    table = run(path, timed, {})
    time.sleep(0.1)
    assert_frame_equal(run(path, timed, {}, 5)[:3], table)


def test_a_study_with_nothing_to_compare_resumes_with_a_warning(path):
    def timed(rng):
        return {"method": "sort", "clock": time.perf_counter()}

    table = run(path, timed, {})
    with pytest.warns(studies.StudyWarning, match=r"could not be checked.*'clock'"):
        assert run(path, timed, {}).equals(table)


def test_one_passing_failure_during_the_check_is_forgiven(path):
    calls = itertools.count()

    def flaky(rng):
        if next(calls) == 3:
            raise OSError("The disk is busy.")
        return {"u": rng.random()}

    assert run(path, flaky, {}).equals(run(path, flaky, {}))


@pytest.mark.parametrize(("trust", "most"), [(False, 2 * 3), (True, 0)])
def test_the_check_costs_a_few_replications_and_saves_none(path, trust, most):
    calls = []

    def counted(rng, n):
        calls.append(n)
        return {"count": rng.poisson(n)}

    run(path, counted, {"n": [1, 2]}, 200)
    before = path.read_bytes()
    run(path, counted, {"n": [1, 2]}, 200, trust_checkpoint=trust)
    assert len(calls) - 400 <= most
    assert path.read_bytes() == before


def test_an_interrupted_study_keeps_what_it_finished(path):
    calls = itertools.count()

    def interrupted(rng):
        if next(calls) == 4:
            raise KeyboardInterrupt
        return {"u": rng.random()}

    with pytest.raises(KeyboardInterrupt):
        run(path, interrupted, {}, 9)
    assert path.read_text().count('"rows"') == 4
    assert run(path, interrupted, {}, 9).equals(run(None, interrupted, {}, 9))


def test_a_refused_file_keeps_even_its_unfinished_line(path):
    run(path, rare, {"p": {"a": 0.01}})
    path.write_bytes(path.read_bytes()[:-9])
    assert_refused(path, "has changed", rare, {"p": {"a": 0.02}})


def test_a_folder_is_not_a_checkpoint(tmp_path):
    with pytest.raises(ValueError, match="cannot be written"):
        run(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(ValueError, match="cannot be written"):
        run(tmp_path / "file" / "study.jsonl")


@pytest.mark.parametrize(
    "missing",
    [None, pd.NA, pd.NaT, np.ma.masked, np.ma.array(3.0, mask=True), np.timedelta64("NaT", "ns")],
    ids=["None", "NA", "NaT", "masked", "masked array", "NumPy's NaT"],
)
def test_a_missing_result_stays_missing(path, missing):
    def sometimes(rng, n):
        return {"y": missing if n == 0 else 1.5}

    for _ in "fresh", "resumed":
        table = run(path, sometimes, {"n": [0, 1]}, 1)
        assert table.y.dtype == float
        assert table.y.isna().tolist() == [True, False]
        assert table.failure.tolist() == ["", ""]


@pytest.mark.parametrize(
    ("before", "after"),
    [("1 if u else 2", "1 if not u else 2"), ("u", "-u"), ("u or 2", "u and 2")],
)
def test_a_changed_sign_or_test_in_a_rare_branch_is_refused(path, before, after):
    code = "simulate = lambda rng, u=1: dict(y=({}) if rng.random() < 1e-9 else 0)"
    run(path, defined(code.format(before)), {})
    assert_refused(path, "the code of simulate", defined(code.format(after)), {})


@pytest.mark.slow
def test_a_timing_by_a_coarse_clock_is_left_out(path):
    readings = itertools.count()
    clock = SimpleNamespace(time=lambda: (next(readings) + 19) // 20 / 64)  # It seldom ticks.

    def timed(rng):
        start = clock.time()
        return {"u": rng.random(), "seconds": clock.time() - start}

    assert run(path, timed, {}).seconds.tolist() == [1 / 64, 0, 0]
    assert len(run(path, timed, {}, 5)) == 5
