"""The conditions under which an LCG has the longest possible period."""

from dataclasses import dataclass
from math import gcd, lcm

from course._core.report import Layout, Report
from course.generators._cycle import cycle
from course.generators._factoring import TooHardToFactor, factor
from course.generators._recurrence import as_parameters


@dataclass(frozen=True)
class Condition:
    """One of the three conditions for a full period, as checked by ``full_period``.

    See chapter 01.

    Attributes
    ----------
    statement : str
        The condition, in words.
    holds : bool
        Whether the generator meets the condition.
    reason : str
        Why it does or does not, with the generator's own numbers.

    Examples
    --------
    >>> from course import generators
    >>> third = generators.full_period(a=3, c=1, m=8).conditions[2]
    >>> third.holds, third.reason
    (False, '4 divides m but not a - 1 = 2')
    """

    statement: str
    holds: bool
    reason: str


@dataclass(frozen=True, repr=False)
class FullPeriod(Report):
    """Whether an LCG visits all m states. This is the result of ``full_period``.

    In an ``if`` statement, the result counts as true exactly when ``holds`` is true.
    See chapter 01.

    Attributes
    ----------
    a, c, m : int
        The multiplier, the increment and the modulus.
    conditions : tuple of Condition
        Hull and Dobell's three conditions, in the order of the chapter.
    longest_period : int
        The longest period that any multiplier can give with this modulus. It is m for a mixed
        generator. For c = 0 it is Carmichael's function of m, which is m - 1 if m is prime.
    reaches_longest : bool
        Whether this generator has that period. For c = 0, the seed must have no factor in common
        with m.

    Examples
    --------
    >>> from course import generators
    >>> result = generators.full_period(a=3, c=0, m=7)
    >>> result.holds, result.longest_period, result.reaches_longest
    (False, 6, True)
    """

    a: int
    c: int
    m: int
    conditions: tuple[Condition, Condition, Condition]
    longest_period: int
    reaches_longest: bool

    @property
    def holds(self) -> bool:
        """Whether the period is m. This is never true if c is 0."""
        return all(condition.holds for condition in self.conditions)

    def __bool__(self) -> bool:
        return self.holds

    def _layout(self) -> Layout:
        verdict = "full period" if self.holds else "no full period"
        title = f"a = {self.a}, c = {self.c}, m = {self.m}: {verdict}"
        if self.c == 0:
            outcome = "does not reach it"
            if self.reaches_longest:
                outcome = "reaches it from any seed that has no factor in common with m"
            note = (
                f"The longest period possible with this modulus is {self.longest_period:,}, "
                f"and a = {self.a} {outcome}."
            )
            return Layout(f"{title}, since c = 0", notes=[note])
        rows = []
        for number, condition in enumerate(self.conditions, start=1):
            outcome = "holds" if condition.holds else "fails"
            rows.append((f"{number}. {condition.statement}", outcome, condition.reason))
        return Layout(title, rows)


def full_period(a: int, c: int, m: int) -> FullPeriod:
    """Check whether an LCG has the full period m, without running it.

    By Hull and Dobell's theorem, the period is m exactly when all three conditions hold:

    1. c and m are relatively prime: they have no common factor other than 1.
    2. Every prime factor of m divides a - 1.
    3. If 4 divides m, then 4 divides a - 1.

    A multiplicative generator has c = 0, so it always fails the first condition. The result then
    says whether its period is the longest that the modulus allows. See chapter 01.

    Parameters
    ----------
    a, c, m : int
        The multiplier, the increment and the modulus.

    Returns
    -------
    FullPeriod
        The answer, with each condition and the reason why it holds or fails.

    Raises
    ------
    TooHardToFactor
        If c is 0, and the prime factors that are needed would take too long to find.

    Examples
    --------
    >>> from course import generators
    >>> generators.full_period(a=3, c=1, m=8)
    a = 3, c = 1, m = 8: no full period
      1. c and m are relatively prime           holds  gcd(1, 8) = 1
      2. every prime factor of m divides a - 1  holds  2 divides both m and a - 1 = 2
      3. if 4 divides m, then 4 divides a - 1   fails  4 divides m but not a - 1 = 2
    >>> generators.full_period(a=16807, c=0, m=2**31 - 1).reaches_longest
    True
    """
    a, c, m = as_parameters(a, c, m)

    # Condition 1: the greatest common divisor of c and m is 1.
    first = gcd(c, m) == 1

    # Condition 2: keep dividing m by the factors that it shares with a - 1. The condition holds
    # if only 1 remains. This is much faster than finding the prime factors of a large m.
    remaining = m
    while gcd(remaining, a - 1) > 1:
        remaining //= gcd(remaining, a - 1)
    second = remaining == 1

    # Condition 3: either 4 does not divide m, or 4 divides a - 1.
    third = m % 4 != 0 or (a - 1) % 4 == 0

    if c != 0:
        longest_period = m
        reaches_longest = first and second and third
    else:
        # The states are a**n * seed mod m. From the seed 1, the period is the order of a, which
        # is the smallest n >= 1 with a**n = 1 modulo m. No seed gives a longer period.
        order = cycle(a, c, m, seed=1).period  # For a large m, cycle uses number theory.
        # The largest order that any multiplier has is called Carmichael's function of m. It is
        # m - 1 for a prime m, and m / 4 for a power of 2 from 8 upwards.
        longest_period = _largest_order(m)
        reaches_longest = gcd(a, m) == 1 and order == longest_period

    # The rest only writes the report.
    primes = _prime_factors_in_words(m if second else remaining)
    reason_2 = _divides_in_words(primes, second, a)
    reason_3 = f"4 does not divide m = {m}"
    if m % 4 == 0:
        reason_3 = _divides_in_words("4", third, a)
    conditions = (
        Condition("c and m are relatively prime", first, f"gcd({c}, {m}) = {gcd(c, m)}"),
        Condition("every prime factor of m divides a - 1", second, reason_2),
        Condition("if 4 divides m, then 4 divides a - 1", third, reason_3),
    )
    return FullPeriod(a, c, m, conditions, longest_period, reaches_longest)


def _largest_order(m: int) -> int:
    """Return the largest order that any multiplier has modulo m (Carmichael's function)."""
    orders = []
    for p, e in factor(m):
        if p == 2 and e >= 3:
            orders.append(2**e // 4)
        else:
            orders.append((p - 1) * p ** (e - 1))
    return lcm(*orders)


def _prime_factors_in_words(n: int) -> str:
    """Write the prime factors of n as a list, such as "2, 3 and 5"."""
    try:
        *others, last = [str(p) for p, _ in factor(n)]
    except TooHardToFactor:
        return f"the prime factors of {n}"
    return f"{', '.join(others)} and {last}" if others else last


def _divides_in_words(divisors: str, holds: bool, a: int) -> str:
    """Say that these divisors of m do, or do not, also divide a - 1."""
    verb = "divides" if divisors.isdigit() else "divide"
    which = "both m and" if holds else "m but not"
    return f"{divisors} {verb} {which} a - 1 = {a - 1}"
