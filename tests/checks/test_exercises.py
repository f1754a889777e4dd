"""Each exercise against its solution, another right answer, and two typical mistakes."""

from functools import cache
from importlib import import_module

import pytest

from course.checks import _attempt, check
from course.checks._check import exercises
from tests.repository import LABS, SOLUTIONS, read

NUMBERS = sorted(exercises())
# The checks of these exercises simulate or search, and so they take longer than the others.
SLOW = """
01.3 01.4 02.3 02.5 03.3 03.5 04.4 05.4 05.5 06.4 06.5 07.3 08.5 09.3 09.5 10.4
10.5 11.4 12.4 12.5 13.3 13.5 14.1
"""


def case(number, *rest):
    return pytest.param(number, *rest, marks=[pytest.mark.slow] if number in SLOW else [])


def answers(number):
    return import_module(f"tests.checks.answers.lab{number[:2]}").ANSWERS[number]


@cache
def functions_of(path):
    """Run a lab's first code cell and its answer cells."""
    first, *rest = (cell for cell in read(path).cells if cell.cell_type == "code")
    names = {}
    for cell in [first, *(c for c in rest if c.metadata.get("nbgrader", {}).get("solution"))]:
        exec(cell.source, names)
    return names


def written_in(notebooks, number):
    (path,) = (path for path in notebooks if path.name[:2] == number[:2])
    return functions_of(path)[exercises()[number].signature.partition("(")[0]]


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(_attempt, "SECONDS", 60)  # a busy machine must not fail a right answer


@pytest.mark.parametrize("number", [case(number) for number in NUMBERS])
def test_the_solution_is_right(number):
    assert check(number, written_in(SOLUTIONS, number)).status == "right"


@pytest.mark.parametrize("number", [case(number) for number in NUMBERS])
def test_the_stub_is_not_attempted(number):
    assert check(number, written_in(LABS, number)).status == "not attempted"


@pytest.mark.parametrize("number", [case(number) for number in NUMBERS])
def test_another_right_answer_is_accepted(number):
    assert check(number, answers(number)[0]).status == "right"


@pytest.mark.parametrize(
    ("number", "which"), [case(n, i) for n in NUMBERS for i in range(1, max(3, len(answers(n))))]
)
def test_a_typical_mistake_gets_its_hint(number, which, monkeypatch):
    mistake, phrase = answers(number)[which]
    if phrase in exercises()[number].if_slow:
        monkeypatch.setattr(_attempt, "SECONDS", 0.5)
    verdict = check(number, mistake)
    assert verdict.status == "wrong"
    assert phrase in verdict.hint


@pytest.mark.slow
@pytest.mark.parametrize(
    "junk",
    [None, "text", 0, float("nan"), [], [[1], 2], (None, None), {"a": 1}, 10**400, object()],
    ids=lambda junk: type(junk).__name__,
)
def test_junk_is_wrong_and_never_a_traceback(junk):
    assert {check(number, lambda *_: junk).status for number in NUMBERS} == {"wrong"}
