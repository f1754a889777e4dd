"""Lab 01: linear congruential generators."""

from itertools import product
from time import thread_time

from course.checks._attempt import Attempt, Exercise
from course.generators import ANSI_C, LCG, MINSTD, MMIX, cycle, full_period

_NO_DIVISION = "Dividing by a - 1 does not survive reduction modulo m. Square the rule instead."
_SLOW_JUMP = "k is too large for k steps. Halve it on every pass, and reduce a and c modulo m."
_PYTHON_INTEGERS = "Keep to lists of Python integers: these products overflow NumPy's."


def _states(a: int, c: int, m: int, seed: int, n: int) -> list[int]:
    return [seed := (a * seed + c) % m for _ in range(n)]


def _recurrence(attempt: Attempt) -> str:
    small = [(5, 3, 8, 3, 4), (3, 1, 8, 3, 9), (3, 0, 7, 1, 6), (21, 7, 100, 0, 1), (5, 3, 8, 3, 0)]
    mistakes = {
        "Your list starts with the seed. Take a step first, and then record the state.": (
            lambda a, c, m, seed, n: [seed, *_states(a, c, m, seed, n - 1)]
        ),
        "Your list includes the seed. Return only the n states that follow it.": (
            lambda a, c, m, seed, n: [seed, *_states(a, c, m, seed, n)]
        ),
        "These are the uniforms x / m. Return the integers x themselves.": (
            lambda a, c, m, seed, n: [x / m for x in _states(a, c, m, seed, n)]
        ),
        "Every step starts from the seed again. Feed each new state into the next step.": (
            lambda a, c, m, seed, n: _states(a, c, m, seed, 1) * n
        ),
        "% binds more tightly than +. Put brackets round a * x + c.": (
            lambda a, c, m, x, n: [x := a * x + c % m for _ in range(n)]
        ),
    }
    attempt.compare(small, _states, mistakes, "Each state is (a * previous + c) % m.")
    large = [(g.a, g.c, g.m, 1, 8) for g in (MINSTD, ANSI_C, MMIX)] + [(3**50, 7, 10**25, 1, 8)]
    hint = (
        "Small cases work, so digits are being lost. A float keeps 53 bits and a NumPy integer 64. "
        "Keep the states as Python integers, in a list."
    )
    attempt.compare(large, _states, {}, hint)
    return "Exact for small moduli, and for ones beyond 64 bits."


def _tail_and_period(attempt: Attempt) -> str:
    def right(a: int, c: int, m: int, seed: int) -> tuple[int, int]:
        found = cycle(a, c, m, seed)
        return found.tail, found.period

    cases = [(3, 1, 8, 3), (5, 3, 8, 3), (2, 1, 12, 0), (2, 1, 16, 0), (3, 0, 7, 1), (1, 0, 5, 2)]
    cases += [(6, 5, 1000, 7), (10, 3, 1600, 1), (21, 7, 1000, 0)]
    mistakes = {
        "Return the tail first, and then the period.": lambda *p: right(*p)[::-1],
        "You count the tail as part of the cycle. The period is the time between two visits to the "
        "same state.": lambda *p: (right(*p)[0], sum(right(*p))),
        "The seed need not lie on the cycle. The tail is the step at which the repeated state was "
        "first seen.": lambda *p: (0, sum(right(*p))),
        "The tail is one short. The seed is state number 0, and counts when it never returns.": (
            lambda *p: (right(*p)[0] - 1, right(*p)[1])
        ),
    }
    attempt.compare(cases, right, mistakes, "Record the step at which you first see each state.")
    return "Right with and without a tail, and at a fixed point."


def _hull_dobell(attempt: Attempt) -> str:
    def verdicts(a: int, c: int, m: int) -> list[bool]:
        return [condition.holds for condition in full_period(a, c, m).conditions]

    cases = [(5, 3, 8), (3, 1, 8), (5, 2, 8), (4, 1, 9), (7, 1, 18), (21, 7, 100), (11, 7, 100)]
    cases += [(5, 1, 12), (13, 5, 60), (2, 1, 7), (5, 0, 8), (7, 3, 18)]
    cases += [(a, c, m) for m in range(2, 19) for a, c in product(range(1, m), range(m))]
    cases += [(MMIX.a, MMIX.c, 2**64), (MMIX.a + 2, MMIX.c, 2**64), (3141592621, 1, 10**12)]
    mistakes = {
        "The first two conditions hold here. Have you tested the third, about 4?": (
            lambda *p: all(verdicts(*p)[:2])
        ),
        "Look at c: it must share no factor at all with m, so test gcd(c, m) == 1.": (
            lambda *p: all(verdicts(*p)[1:])
        ),
        "4 has to divide a - 1 only when 4 divides m.": (
            lambda a, c, m: all(verdicts(a, c, m)) and a % 4 == 1
        ),
    }
    hint = "Condition 2 is about every prime factor of m (m itself, if prime), and no other factor."
    attempt.compare(cases, lambda *p: all(verdicts(*p)), mistakes, hint)
    return "Agrees for every generator with m up to 18, and for moduli too large to walk."


def _squaring(a: int, c: int, m: int, x: int, k: int, old_a: bool) -> int:
    while k:
        x = (a * x + c) % m if k % 2 else x
        a, c, k = a * a % m, ((a if old_a else a * a) * c + c) % m, k // 2
    return x


def _jump(attempt: Attempt) -> str:
    def right(a: int, c: int, m: int, seed: int, k: int) -> int:
        return LCG(a, c, m, seed).jump(k).state

    cases = [
        (3, 0, 7, 1, 4),
        (5, 3, 16, 3, 1),
        (5, 3, 16, 3, 0),
        (5, 3, 16, 3, 3),
        (21, 7, 100, 4, 13),
    ]
    cases += [(1, 3, 10, 2, 6), (6, 5, 1000, 7, 77), (MINSTD.a, 0, MINSTD.m, 1, 10_000)]
    mistakes = {
        "The increment is missing: k steps add c * (1 + a + ... + a**(k-1)) as well.": (
            lambda a, c, m, seed, k: pow(a, k, m) * seed % m
        ),
        "You take one step too many. With k = 0 the answer is the seed.": (
            lambda a, c, m, seed, k: right(a, c, m, seed, k + 1)
        ),
        "The new c needs the old a. Update both in one assignment: a, c = ..., ...": (
            lambda a, c, m, x, k: _squaring(a, c, m, x, k, old_a=False)
        ),
        "Halve k with //. After k / 2 it is a float, and loses its odd steps.": (
            lambda a, c, m, x, k: _squaring(a, c, m, x, k % 2, old_a=True)
        ),
        _NO_DIVISION: (
            lambda a, c, m, seed, k: (pow(a, k, m) * seed + (pow(a, k, m) - 1) // (a - 1) * c) % m
        ),
    }
    hint = "Two steps of (a, c) make one step of (a * a, a * c + c). Use each rule if its bit is 1."
    attempt.compare(cases, right, mistakes, hint)
    # Numbers that are never reduced grow until one product takes minutes, and cannot be stopped.
    # So lengthen the jump gradually, and give up as soon as the time starts to grow.
    for bits in range(14, 41):
        started = thread_time()
        attempt.compare([(MMIX.a, MMIX.c, MMIX.m, 1, 2**bits - 3)], right, {}, hint)
        if thread_time() - started > 0.5:
            raise attempt.too_slow("was right, but so slow that a trillion steps would never end")
    return "Right for short jumps, and for a trillion steps at once."


def _design(attempt: Attempt) -> str:
    for m in 16, 100, 27, 360, 30, 20, *range(2, 130), 2**32, 10**9, 2 * 3**4 * 7, 2310:
        got = attempt(m)
        # If any multiplier above 1 works, then one of the form 1 + m / p does, for a small prime p.
        possible = any(
            m % p == 0 and m > 2 and full_period(1 + m // p, 1, m) for p in (2, 3, 5, 7, 11)
        )
        if got is None and not possible:
            continue
        match got:
            case [int(a), int(c)] if 1 < a < m and 0 <= c < m:
                failed = [k for k in full_period(a, c, m).conditions if not k.holds]
                if not failed:
                    continue
                fault = f"which lacks full period: {failed[0].reason}"
                hint = f"The condition that fails is: {failed[0].statement}."
            case _:
                fault = "but a pair of integers (a, c) with 1 < a < m and 0 <= c < m is needed"
                hint = "Multiply the distinct primes of m to find the smallest possible a - 1."
        if not possible:
            hint = "For this m the conditions leave only a = 1, so the answer is None."
        raise attempt.wrong(got, fault, hint)
    return "Every design has the full period, and you found the moduli that allow none."


def _predict(attempt: Attempt) -> str:
    secrets = [(16807, 0, 2**31 - 1), (672257317069504227, 7382843889490547368, 2**63 - 25)]
    secrets += [(48271, 11, 2**31 - 1), (1234, 567, 10007), (3**37, 5**20, 2**61 - 1)]
    for a, c, m in secrets:
        *seen, following = _states(a, c, m, 2024, 21)
        got = attempt(seen)
        if got != following:
            hint = f"Find m first, from the gcd of all the z values. {_PYTHON_INTEGERS}"
            if isinstance(got, float):
                hint = "Dividing with / gives a float. To divide by t modulo m, use pow(t, -1, m)."
            elif isinstance(got, int) and (got - following) % m == 0:
                hint = (
                    "This is right modulo m. Either it is not reduced, or your m is a multiple of "
                )
                hint += "the true one: take the gcd of all the z values."
            elif got == seen[-1]:
                hint = "That is the last state you were given. Take one more step."
            raise attempt.wrong(got, f"expected  {following}", hint)
    return f"You predicted {len(secrets)} secret generators from 20 states each."


EXERCISES = {
    "01.1": Exercise(_recurrence, "lcg_states(a, c, m, seed, n)"),
    "01.2": Exercise(
        _tail_and_period,
        "tail_and_period(a, c, m, seed)",
        "Are you waiting for the seed to come back? It may never. Stop at any state seen before.",
    ),
    "01.3": Exercise(
        _hull_dobell,
        "has_full_period(a, c, m)",
        "This m is too large to walk or to count up to. Use the conditions, and primefactors(m).",
    ),
    "01.4": Exercise(
        _jump,
        "jump(a, c, m, seed, k)",
        _SLOW_JUMP,
        {"not invertible": _NO_DIVISION},
    ),
    "01.5": Exercise(
        _design, "design(m)", "This m is too large to search. Build a - 1 from the primes of m."
    ),
    "01.6": Exercise(
        _predict,
        "predict_next(states)",
        "The modulus is too large to search for. Use the gcd.",
        {"numpy.": _PYTHON_INTEGERS},
    ),
}
