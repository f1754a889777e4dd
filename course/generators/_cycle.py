"""The tail and period of an LCG, from number theory."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd, lcm

from course._core.report import Layout, Report
from course.generators._factoring import factor
from course.generators._recurrence import as_parameters, as_residue, leap


@dataclass(frozen=True, repr=False)
class Cycle(Report):
    """Where an LCG's sequence starts to repeat.

    Attributes
    ----------
    tail : int
        The number of states, the seed included, that come before the cycle and never return.
    period : int
        The number of states on the cycle.
    """

    tail: int
    period: int

    def __iter__(self) -> Iterator[int]:
        """Allow ``tail, period = cycle(...)``."""
        return iter((self.tail, self.period))

    def _layout(self) -> Layout:
        return Layout(f"tail {self.tail:,}, period {self.period:,}")


def cycle(a: int, c: int, m: int, seed: int) -> Cycle:
    """Find the tail and period of ``x -> (a * x + c) % m`` from ``seed``, without walking it.

    Raises
    ------
    TooHardToFactor
        If the factors of m, or of p - 1 for a prime p in m, are out of reach.

    Notes
    -----
    With d = x[1] - x[0], the difference x[t+n] - x[t] is a**t * d * (1 + a + ... + a**(n-1)).
    The factor d supplies part of m, and a**t supplies the primes that m shares with a, which fixes
    the tail t. The sum must supply the rest, which fixes the period n.

    Examples
    --------
    >>> cycle(a=3, c=1, m=8, seed=3)
    tail 0, period 4
    """
    a, c, m = as_parameters(a, c, m)
    seed = as_residue(seed, "seed", m)
    rest = m // gcd(m, (a - 1) * seed + c)
    tail = 0
    while (shared := gcd(rest, a)) > 1:
        rest //= shared
        tail += 1
    return Cycle(tail, lcm(*(_period(a, p, e) for p, e in factor(rest))))


def _period(a: int, p: int, e: int) -> int:
    """The least n >= 1 for which p**e divides 1 + a + ... + a**(n-1). p does not divide a."""
    n = p - 1  # by Fermat's little theorem, a**n = 1 modulo p
    if a % p == 1:
        n = 1
    else:
        for q, _ in factor(p - 1):
            while n % q == 0 and pow(a, n // q, p) == 1:
                n //= q
    # The period is n times a power of p. The sum is the state of x -> a x + 1 started at 0.
    modulus = p**e
    power, total = leap(a, 1, modulus, n)
    while total:
        power, total = leap(power, total, modulus, p)
        n *= p
    return n
