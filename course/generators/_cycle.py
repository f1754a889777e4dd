"""The tail and the period of an LCG."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd, lcm

from course._core.report import Layout, Report
from course.generators._factoring import factor
from course.generators._recurrence import as_below_modulus, as_parameters

_LARGEST_MODULUS_TO_WALK = 32  # Above this, number theory is faster than walking.


@dataclass(frozen=True, repr=False)
class Cycle(Report):
    """Where the states of an LCG start to repeat. This is the result of ``cycle``.

    See chapter 01.

    Attributes
    ----------
    tail : int
        The number of states that come before the cycle and never return. The seed is counted.
    period : int
        The number of states on the cycle.

    Examples
    --------
    >>> from course import generators
    >>> tail, period = generators.cycle(a=6, c=1, m=20, seed=0)
    >>> tail, period
    (2, 5)
    """

    tail: int
    period: int

    def __iter__(self) -> Iterator[int]:
        """Allow ``tail, period = cycle(...)``."""
        return iter((self.tail, self.period))

    def _layout(self) -> Layout:
        return Layout(f"tail {self.tail:,}, period {self.period:,}")


def cycle(a: int, c: int, m: int, seed: int) -> Cycle:
    """Find the tail and the period of the LCG ``x -> (a * x + c) % m``, from a given seed.

    There are only m states, so some state must come up a second time, and from then on the
    sequence repeats. The length of the repeating part is the period. The states before it form
    the tail. See chapter 01.

    Parameters
    ----------
    a, c, m : int
        The multiplier, the increment and the modulus.
    seed : int
        The first state x[0].

    Returns
    -------
    Cycle
        With the attributes ``tail`` and ``period``.

    Raises
    ------
    TooHardToFactor
        If it would take too long to find the prime factors of m, or of p - 1 for a prime factor
        p of m. This does not happen for m up to 2**64.

    Notes
    -----
    A small generator is simply run until a state repeats. That would take too long for a large
    one, so number theory is used to get the same answer. Let d = x[1] - x[0]. Each difference
    between successive states is a times the one before, so that, modulo m::

        x[t+n] - x[t] = d * a**t * (1 + a + ... + a**(n-1))

    The state x[t] returns after n steps exactly when m divides this product.

    1. Divide m by its greatest common divisor with d.
    2. Divide what remains by its greatest common divisor with a, again and again, until that
       divisor is 1. The number of divisions is the tail t.
    3. The period is the smallest n for which what still remains divides the sum in brackets.

    Examples
    --------
    The states of this generator are 0, 1, 3, 7, 3, 7, and so on.

    >>> from course import generators
    >>> generators.cycle(a=2, c=1, m=12, seed=0)
    tail 2, period 2
    >>> generators.cycle(a=16807, c=0, m=2**31 - 1, seed=1)
    tail 0, period 2,147,483,646
    """
    a, c, m = as_parameters(a, c, m)
    seed = as_below_modulus(seed, "seed", m)

    if m <= _LARGEST_MODULUS_TO_WALK:
        first_visit: dict[int, int] = {}  # For each state, the step at which it first came up.
        x = seed
        n = 0
        while x not in first_visit:
            first_visit[x] = n
            x = (a * x + c) % m
            n += 1
        # The state x came up at step first_visit[x], and has come up again at step n.
        return Cycle(tail=first_visit[x], period=n - first_visit[x])

    return cycle_by_number_theory(a, c, m, seed)


def cycle_by_number_theory(a: int, c: int, m: int, seed: int) -> Cycle:
    """Find the tail and the period without walking, by the three steps in the notes of cycle."""
    d = (a * seed + c) - seed
    remaining = m // gcd(m, d)

    tail = 0
    while gcd(remaining, a) > 1:
        remaining //= gcd(remaining, a)
        tail += 1

    # A number divides the sum exactly when each of its prime powers does.
    periods = [_period_for_prime_power(a, p, e) for p, e in factor(remaining)]
    return Cycle(tail, lcm(*periods))


def _period_for_prime_power(a: int, p: int, e: int) -> int:
    """Return the smallest n >= 1 for which p**e divides 1 + a + ... + a**(n-1)."""
    if a == 1:
        return p**e  # The sum is n itself.

    # The sum equals (a**n - 1) / (a - 1), so we need a**n = 1 modulo p**e * (a - 1). The smallest
    # such n is the order of a modulo p, multiplied by some power of p.
    modulus = p**e * (a - 1)
    n = _order(a, p)
    power = pow(a, n, modulus)
    while power != 1:
        power = pow(power, p, modulus)
        n *= p
    return n


def _order(a: int, p: int) -> int:
    """Return the smallest n >= 1 with a**n = 1 modulo p, for a prime p that does not divide a."""
    if a % p == 1:
        return 1
    # By Fermat's little theorem, n = p - 1 works, and the order divides it. So we remove prime
    # factors from n for as long as it still works.
    n = p - 1
    for q, _ in factor(p - 1):
        while n % q == 0 and pow(a, n // q, p) == 1:
            n //= q
    return n
