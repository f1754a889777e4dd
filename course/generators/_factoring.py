"""Prime factors within a fixed budget of work, so that a hard number is refused promptly.

SymPy decides what is prime. Its own factoring has no budget that is both enough for every
64-bit number and quick to run out, so the splitting is done here.
"""

from collections import Counter
from functools import lru_cache
from math import gcd

_TRIAL_LIMIT = 1000
_MAX_BITS = 2048  # beyond this, even a primality test is not prompt
_STEPS = 2**21  # a 32-bit factor takes about 2**17 steps
_BATCH = 128


class TooHardToFactor(ValueError):
    """The answer needs prime factors that would take too long to find."""


@lru_cache(maxsize=1024)
def factor(n: int) -> tuple[tuple[int, int], ...]:
    """Return the (prime, exponent) pairs of n >= 1, smallest prime first."""
    found: Counter[int] = Counter()
    for p in range(2, _TRIAL_LIMIT):
        while n % p == 0:
            found[p] += 1
            n //= p
    pending = [n] if n > 1 else []
    while pending:
        n = pending.pop()
        parts = [n] if n < _TRIAL_LIMIT**2 else _split(n)
        if len(parts) == 1:
            found[n] += 1
        else:
            pending += parts
    return tuple(sorted(found.items()))


def _split(n: int) -> list[int]:
    """Return smaller numbers whose product is n, or [n] for a prime."""
    from sympy import isprime, perfect_power

    if n.bit_length() <= _MAX_BITS:
        if isprime(n):
            return [n]
        if power := perfect_power(n):
            return [int(power[0])] * int(power[1])
        if divisor := _rho(n):
            return [divisor, n // divisor]
    raise TooHardToFactor(
        f"The answer needs the prime factors of a {n.bit_length()}-bit number, taken from m or "
        "from p - 1 for a prime p in m, and they are too hard to find. Use a modulus up to 2**64, "
        "or a power of a small prime such as 2**128."
    )


def _rho(n: int) -> int | None:
    """Look for a proper divisor of n by Pollard's rho method, in Brent's form."""
    words = max(1, n.bit_length() / 64)
    budget = _STEPS / words**1.5  # a step costs more on longer numbers
    shift, x, anchor, taken, lap = 1, 2, 2, 0, _BATCH
    while budget > 0:
        before, product = x, 1
        for _ in range(_BATCH):
            x = (x * x + shift) % n
            product = product * (x - anchor) % n
        budget -= _BATCH
        taken += _BATCH
        if gcd(product, n) > 1:
            x, divisor = before, 1
            while divisor == 1:  # go through the batch again, one step at a time
                x = (x * x + shift) % n
                divisor = gcd(x - anchor, n)
            if divisor < n:
                return divisor
            shift, x, anchor, taken, lap = shift + 1, 2, 2, 0, _BATCH
        elif taken == lap:
            anchor, taken, lap = x, 0, 2 * lap
    return None
