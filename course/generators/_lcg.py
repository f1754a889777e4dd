"""The linear congruential generator."""

from collections.abc import Iterator
from math import gcd
from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, Size, as_integer, as_shape
from course.generators._recurrence import as_below_modulus, as_parameters

_BLOCK_SIZE = 2**14  # A block of this many states fits in the processor's cache.
_FEWEST_FOR_NUMPY = 128  # For fewer states than this, a plain loop is faster than NumPy.
_LARGEST_BELOW_ONE = 1 - 2.0**-53


class LCG:
    """A linear congruential generator (LCG) of pseudo-random numbers.

    The generator keeps one integer, called its state. Each step multiplies the state by a,
    adds c, and keeps the remainder on division by m. The new state divided by m is the next
    uniform number::

        x[n+1] = (a * x[n] + c) mod m
        u[n+1] = x[n+1] / m

    The states are exact for a modulus of any size. See chapter 01.

    Parameters
    ----------
    a : int
        The multiplier, from 0 to m - 1.
    c : int
        The increment, from 0 to m - 1. The generator is called multiplicative if c is 0, and
        mixed otherwise.
    m : int
        The modulus, which is at least 2.
    seed : int
        The first state x[0], from 0 to m - 1. The seed itself is not drawn, so the first value
        that you get is x[1].

    Examples
    --------
    >>> from course import generators
    >>> g = generators.LCG(a=5, c=3, m=8, seed=3)
    >>> g.states(4).tolist()
    [2, 5, 4, 7]

    The generator continues from where it stopped. Its next two states are 6 and 1.

    >>> g.random(2).tolist()
    [0.75, 0.125]
    """

    def __init__(self, a: int, c: int, m: int, seed: int) -> None:
        self._a, self._c, self._m = as_parameters(a, c, m)
        self._state = as_below_modulus(seed, "seed", self._m)
        if self._c == 0 and self._state == 0:
            raise ValueError(
                "With c = 0, a generator that starts from the seed 0 never leaves 0, because "
                f"a * 0 = 0. Choose a seed from 1 to {self._m - 1}."
            )

    def _step(self) -> int:
        """Take one step of the recurrence, and return the new state. That is the algorithm."""
        self._state = (self._a * self._state + self._c) % self._m
        return self._state

    # The two overloads only tell a type checker when the result is a float, and when an array.
    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> float | Floats:
        """Draw uniform numbers in [0, 1), which are the next states divided by m.

        If m is above 2**53, a quotient can round up to 1. The largest float below 1 is then
        returned in its place.

        Parameters
        ----------
        size : int or tuple of int, optional
            How many numbers to draw, or the shape of the array to fill, row by row.

        Returns
        -------
        float or ndarray
            One float if no size is given, and otherwise an array.
        """
        if size is None:
            return min(self._step() / self._m, _LARGEST_BELOW_ONE)

        # An array gets the same numbers, state / m, but a whole block is divided at once.
        u = np.empty(as_shape(size))
        flat = u.reshape(-1)  # These are the same numbers as u, seen as one long row.
        for start, states in self._states_in_blocks(u.size):
            _divide(states, self._m, out=flat[start : start + len(states)])
        return u

    def states(self, n: int) -> NDArray[Any]:
        """Draw the next n states.

        Parameters
        ----------
        n : int
            How many states to draw.

        Returns
        -------
        ndarray
            The type is int64 for m up to 2**63, uint64 for m up to 2**64, and Python integers
            for a larger m. NumPy's integers can overflow, so call ``.tolist()`` before you
            multiply large states.
        """
        n = as_integer(n, "n", low=0)
        x = np.empty(n, dtype=_integer_type(self._m))
        for start, states in self._states_in_blocks(n):
            x[start : start + len(states)] = states
        return x

    def jump(self, k: int) -> Self:
        """Skip k states. The work grows only as log(k), so k may be huge.

        Parameters
        ----------
        k : int
            The number of states to skip. A negative k goes back, which is possible only if a
            and m have no common factor.

        Returns
        -------
        LCG
            This same generator, which has moved.
        """
        k = as_integer(k, "k")
        if k < 0 and gcd(self._a, self._m) > 1:
            raise ValueError(
                f"This generator cannot go back, because a = {self._a} and m = {self._m} have a "
                "common factor, so several states lead to the same next state. Start again from "
                "the seed."
            )
        a_k, c_k = self._rule_for_steps(k)
        self._state = (a_k * self._state + c_k) % self._m
        return self

    def _rule_for_steps(self, k: int) -> tuple[int, int]:
        """Return a_k and c_k such that the one step x -> (a_k x + c_k) mod m equals k steps."""
        a, c, m = self._a, self._c, self._m
        if k < 0:
            # Solving y = a x + c for x gives the rule for one step back.
            a = pow(a, -1, m)  # the integer whose product with a is 1 modulo m
            c = -a * c % m
            k = -k

        # Write k as a sum of powers of 2. The rule (a, c) makes 1 step, then 2, then 4, and so
        # on. Whenever that power of 2 is in the sum, its steps are added to those of (a_k, c_k).
        a_k, c_k = 1, 0  # This rule makes no steps at all.
        while k > 0:
            if k % 2 == 1:
                a_k = a * a_k % m
                c_k = (a * c_k + c) % m
            # Applying the rule twice gives a (a x + c) + c = a**2 x + (a c + c).
            c = (a * c + c) % m
            a = a * a % m
            k //= 2
        return a_k, c_k

    @property
    def a(self) -> int:
        """The multiplier."""
        return self._a

    @property
    def c(self) -> int:
        """The increment."""
        return self._c

    @property
    def m(self) -> int:
        """The modulus."""
        return self._m

    @property
    def state(self) -> int:
        """The latest state, which is the seed until something has been drawn."""
        return self._state

    def __repr__(self) -> str:
        return f"LCG(a={self.a}, c={self.c}, m={self.m}, seed={self.state})"

    def _states_in_blocks(self, n: int) -> Iterator[tuple[int, Any]]:
        """Make the same states as n calls of ``_step``. This is only for speed, so you may skip it.

        Yield the states in blocks, each with the position at which that block starts.
        """
        if n < _FEWEST_FOR_NUMPY or not _is_exact_in_64_bits(self._m):
            for start in range(0, n, _BLOCK_SIZE):
                yield start, [self._step() for _ in range(min(_BLOCK_SIZE, n - start))]
            return

        # If a block holds k successive states, the rule for k steps turns it into the next block.
        # Make a short block in the plain way, and double its length until it is long enough.
        block = np.array([self._step() for _ in range(16)], dtype=np.uint64)
        while block.size < min(n, _BLOCK_SIZE):
            following = block.copy()
            _apply_rule_in_place(following, *self._rule_for_steps(block.size), self._m)
            block = np.concatenate([block, following])

        a_k, c_k = self._rule_for_steps(block.size)
        for start in range(0, n, block.size):
            if start > 0:
                _apply_rule_in_place(block, a_k, c_k, self._m)
            wanted = block[: n - start].view(_integer_type(self._m))
            self._state = int(wanted[-1])
            yield start, wanted


def _integer_type(m: int) -> Any:
    """Return a type of array that can hold every state from 0 to m - 1."""
    if m <= 2**63:
        return np.int64
    if m <= 2**64:
        return np.uint64
    return object


def _is_exact_in_64_bits(m: int) -> bool:
    """Say whether NumPy's 64-bit integers give (a x + c) mod m exactly.

    For m up to 2**32, the product cannot overflow. An overflow takes away a multiple of 2**64, so
    it also does no harm if m divides 2**64.
    """
    return m <= 2**32 or 2**64 % m == 0


def _apply_rule_in_place(x: NDArray[np.uint64], a: int, c: int, m: int) -> None:
    """Replace every value in the array x by (a x + c) mod m."""
    x *= np.uint64(a)
    if c != 0:
        x += np.uint64(c)
    if 2**64 % m != 0:
        multiple = x // np.uint64(m)  # NumPy's // is several times as fast as its %.
        multiple *= np.uint64(m)
        x -= multiple
    elif m < 2**64:
        x &= np.uint64(m - 1)  # For a power of 2, the remainder is the last binary digits.


def _divide(states: list[int] | NDArray[Any], m: int, out: Floats) -> None:
    """Write each state divided by m into ``out``, keeping every quotient below 1."""
    if isinstance(states, list):
        out[:] = [state / m for state in states]
    elif m == 2**64:
        # NumPy is slow to turn unsigned integers into floats. So each state is split into its
        # first 53 bits and its last 11 bits, which both fit in signed integers.
        np.multiply((states >> 11).view(np.int64), 2.0**-53, out=out)
        out += (states & (2**11 - 1)).view(np.int64) * 2.0**-64
    else:
        np.divide(states, float(m), out=out)
    if m > 2**53 and out.max() == 1:
        out[out == 1] = _LARGEST_BELOW_ONE
