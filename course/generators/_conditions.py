"""The conditions for the longest period, each with its reason."""

from dataclasses import dataclass
from math import gcd, lcm

from course._core.report import Layout, Report
from course.generators._cycle import cycle
from course.generators._factoring import TooHardToFactor, factor
from course.generators._recurrence import as_parameters


@dataclass(frozen=True)
class Condition:
    """One requirement on (a, c, m): its ``statement``, whether it ``holds``, and the ``reason``."""

    statement: str
    holds: bool
    reason: str


@dataclass(frozen=True, repr=False)
class FullPeriod(Report):
    """Whether an LCG visits all m states. True in an ``if`` exactly when ``holds`` is.

    Attributes
    ----------
    conditions : tuple of Condition
        Hull and Dobell's three conditions, in the order of chapter 01.
    longest_period : int
        The most that any multiplier can give: m for a mixed generator, and Carmichael's
        lambda(m) for c = 0.
    reaches_longest : bool
        Whether this generator has that period (for c = 0, from seeds that share no factor with m).
    """

    a: int
    c: int
    m: int
    conditions: tuple[Condition, Condition, Condition]
    longest_period: int
    reaches_longest: bool

    @property
    def holds(self) -> bool:
        """Whether the period is m. Never so for c = 0."""
        return all(condition.holds for condition in self.conditions)

    def __bool__(self) -> bool:
        return self.holds

    def _layout(self) -> Layout:
        name = f"a = {self.a}, c = {self.c}, m = {self.m}"
        if self.c == 0:
            reaches = "reaches it" if self.reaches_longest else "does not reach it"
            seeds = " from any seed that shares no factor with m" if self.reaches_longest else ""
            note = (
                f"The longest period possible with this modulus is {self.longest_period:,}, "
                f"and a = {self.a} {reaches}{seeds}."
            )
            return Layout(f"{name}: no full period, since c = 0", notes=[note])
        rows = [
            (f"{i}. {k.statement}", "✓ holds" if k.holds else "✗ fails", k.reason)
            for i, k in enumerate(self.conditions, 1)
        ]
        return Layout(f"{name}: {'full period' if self.holds else 'no full period'}", rows)


def full_period(a: int, c: int, m: int) -> FullPeriod:
    """Test Hull and Dobell's conditions, which hold together exactly when the period is m.

    For c = 0 the first always fails, and ``longest_period`` and ``reaches_longest`` say how good
    the multiplier is. Only that case needs the factors of m, and can raise ``TooHardToFactor``.

    Examples
    --------
    >>> [condition.holds for condition in full_period(a=3, c=1, m=8).conditions]
    [True, True, False]
    >>> full_period(a=16807, c=0, m=2**31 - 1).reaches_longest
    True
    """
    a, c, m = as_parameters(a, c, m)
    conditions = _coprime(c, m), _primes_divide(a, m), _four_divides(a, m)
    if c:
        return FullPeriod(a, c, m, conditions, m, all(k.holds for k in conditions))
    longest = _carmichael(m)
    reaches = gcd(a, m) == 1 and cycle(a, 0, m, 1).period == longest
    return FullPeriod(a, c, m, conditions, longest, reaches)


def _coprime(c: int, m: int) -> Condition:
    shared = gcd(c, m)
    return Condition("c and m share no factor", shared == 1, f"gcd({c}, {m}) = {shared}")


def _primes_divide(a: int, m: int) -> Condition:
    rest = m  # what is left of m without the primes that divide a - 1
    while (shared := gcd(rest, a - 1)) > 1:
        rest //= shared
    holds = rest == 1
    try:
        primes = [str(p) for p, _ in factor(m if holds else rest)]
    except TooHardToFactor:
        names, many = f"the prime factors of {m if holds else rest}", True
    else:
        many = len(primes) > 1
        names = f"{', '.join(primes[:-1])} and {primes[-1]}" if many else primes[0]
    verb = "divide" if many else "divides"
    reason = f"{names} {verb} {'both m and' if holds else 'm but not'} a - 1 = {a - 1}"
    return Condition("every prime factor of m divides a - 1", holds, reason)


def _four_divides(a: int, m: int) -> Condition:
    statement = "if 4 divides m, then 4 divides a - 1"
    if m % 4:
        return Condition(statement, True, f"4 does not divide m = {m}")
    holds = (a - 1) % 4 == 0
    return Condition(
        statement, holds, f"4 divides {'both m and' if holds else 'm but not'} a - 1 = {a - 1}"
    )


def _carmichael(m: int) -> int:
    """The largest multiplicative order modulo m."""
    orders = (2 ** (e - 2) if p == 2 and e > 2 else (p - 1) * p ** (e - 1) for p, e in factor(m))
    return lcm(*orders)
