"""Prime factors, found with a limited amount of work, so that a hard number is refused quickly.

SymPy decides which numbers are prime. Its own factoring has no limit that is both enough for
every 64-bit number and quick to run out, so composite numbers are split here.
"""

from collections import Counter
from functools import lru_cache
from math import gcd

_TRIAL_LIMIT = 1000  # Primes below this are found by trying each divisor in turn.
_MOST_BITS = 2048  # For a longer number, even testing whether it is prime is slow.
_MOST_STEPS = 2**21  # A prime factor of 32 bits takes about 2**17 steps to find.
_BATCH_SIZE = 128


class TooHardToFactor(ValueError):
    """The error raised when an answer needs prime factors that would take too long to find.

    Periods are worked out from prime factors. These can be found for every modulus up to 2**64,
    and for any power of a small prime. See chapter 01.

    Examples
    --------
    >>> from course import generators
    >>> try:
    ...     generators.cycle(a=3, c=0, m=10**700 + 1, seed=1)
    ... except generators.TooHardToFactor:
    ...     print("Choose another modulus.")
    Choose another modulus.
    """


@lru_cache(maxsize=1024)
def factor(n: int) -> tuple[tuple[int, int], ...]:
    """Return the (prime, exponent) pairs of n >= 1, with the smallest prime first."""
    exponents: Counter[int] = Counter()
    for p in range(2, _TRIAL_LIMIT):
        while n % p == 0:
            exponents[p] += 1
            n //= p
    if n > 1:
        exponents.update(_large_prime_factors(n))
    return tuple(sorted(exponents.items()))


def _large_prime_factors(n: int) -> list[int]:
    """Return the prime factors of n, with repeats, if none of them is below the trial limit."""
    if n < _TRIAL_LIMIT**2:
        return [n]

    from sympy import isprime, perfect_power

    if n.bit_length() <= _MOST_BITS:
        if isprime(n):
            return [n]
        power = perfect_power(n)
        if power:
            base, exponent = map(int, power)
            return _large_prime_factors(base) * exponent
        divisor = _pollard_rho(n)
        if divisor is not None:
            return _large_prime_factors(divisor) + _large_prime_factors(n // divisor)
    raise TooHardToFactor(
        f"The answer needs the prime factors of a number with {n.bit_length()} bits, and they "
        "would take too long to find. That number divides m, or divides p - 1 for a prime factor "
        "p of m. Use a modulus up to 2**64, or a power of a small prime such as 2**128."
    )


def _pollard_rho(n: int) -> int | None:
    """Look for a divisor of n other than 1 and n, by Pollard's rho method in Brent's form.

    The sequence x -> x**2 + shift repeats modulo a prime factor p of n long before it repeats
    modulo n. When it does, p divides the difference between x and an earlier value, the anchor.
    The greatest common divisor of that difference and n then reveals p.
    """
    words = max(1, n.bit_length() / 64)
    batches = int(_MOST_STEPS / words**1.5 / _BATCH_SIZE)  # Steps cost more on longer numbers.
    shift = 1
    x = anchor = 2
    for batch in range(1, batches + 1):
        # A gcd is slow, so one is taken for the product of a whole batch of differences.
        start = x
        product = 1
        for _ in range(_BATCH_SIZE):
            x = (x * x + shift) % n
            product = product * (x - anchor) % n

        if gcd(product, n) > 1:
            # Go through the batch again, to find the first difference that has a common factor.
            x = start
            divisor = 1
            while divisor == 1:
                x = (x * x + shift) % n
                divisor = gcd(x - anchor, n)
            if divisor < n:
                return divisor
            shift += 1  # Every factor of n appeared at once, so try another sequence.
        elif batch.bit_count() == 1:
            anchor = x  # The anchor moves after 1, 2, 4, 8, ... batches.
    return None
