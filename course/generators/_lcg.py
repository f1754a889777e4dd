"""The linear congruential generator."""

from collections.abc import Iterator
from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, Size, as_integer, as_shape
from course.generators._recurrence import as_parameters, as_residue, leap

_BLOCK = 2**14  # states advanced together; they stay in the processor's cache
_FEW = 128  # below this many states, a plain loop beats NumPy
_BELOW_ONE = 1 - 2.0**-53


class LCG:
    """The linear congruential generator ``x[n+1] = (a * x[n] + c) % m``, exact for any modulus.

    Parameters
    ----------
    a, c : int
        Multiplier and increment, each from 0 to m - 1. With c = 0 the generator is called
        multiplicative, otherwise mixed.
    m : int
        Modulus, at least 2.
    seed : int
        The state x[0], from 0 to m - 1. It is not itself drawn: the first draw is x[1].

    Examples
    --------
    >>> g = LCG(a=5, c=3, m=8, seed=3)
    >>> g.states(4).tolist()
    [2, 5, 4, 7]
    >>> g.random(2).tolist()
    [0.75, 0.125]
    """

    def __init__(self, a: int, c: int, m: int, seed: int) -> None:
        self._a, self._c, self._m = as_parameters(a, c, m)
        self._state = as_residue(seed, "seed", self._m)
        if self._c == 0 and self._state == 0:
            raise ValueError(
                "With c = 0, seed 0 never leaves 0, because a * 0 = 0. "
                f"Choose a seed from 1 to {self._m - 1}."
            )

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

    def states(self, n: int) -> NDArray[Any]:
        """Draw the next n states.

        The array holds int64 for m up to 2**63, uint64 up to 2**64, and Python integers beyond.
        NumPy's integers overflow: call ``.tolist()`` before you multiply large states.
        """
        n = as_integer(n, "n", low=0)
        kind = np.int64 if self.m <= 2**63 else np.uint64 if self.m <= 2**64 else object
        out = np.empty(n, dtype=kind)
        for where, block in self._blocks(n):
            out[where] = block
        return out

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> float | Floats:
        """Draw uniforms in [0, 1): the next states divided by m. With no size, draw one float.

        For m above 2**53 the quotient can round up to 1. It is then the largest float below 1.
        """
        if size is None:
            return min(self._step() / self.m, _BELOW_ONE)
        out = np.empty(as_shape(size))
        flat = out.reshape(-1)
        for where, block in self._blocks(flat.size):
            piece = flat[where]
            if isinstance(block, list):
                piece[:] = [state / self.m for state in block]
            elif self.m == 2**64:
                # Converting unsigned integers is slow. These two parts are exact, and add up to it.
                np.multiply((block >> 11).view(np.int64), 2.0**-53, out=piece)
                piece += (block & 2047).view(np.int64) * 2.0**-64
            else:
                np.divide(block, float(self.m), out=piece)
            if self.m > 2**53 and piece.max() == 1:
                piece[piece == 1] = _BELOW_ONE
        return out

    def jump(self, k: int) -> Self:
        """Skip k states in about log2(k) steps, and return this same generator.

        A negative k goes back, which is possible when a and m share no factor.
        """
        a, c, k = self.a, self.c, as_integer(k, "k")
        if k < 0:
            try:
                a = pow(a, -1, self.m)
            except ValueError:
                raise ValueError(
                    f"This generator cannot go back: a = {a} and m = {self.m} share a factor, "
                    "so several states have the same successor. Start again from the seed."
                ) from None
            c = -a * c % self.m
        big_a, big_c = leap(a, c, self.m, abs(k))
        self._state = (big_a * self._state + big_c) % self.m
        return self

    def _step(self) -> int:
        self._state = (self._a * self._state + self._c) % self._m
        return self._state

    def _blocks(self, n: int) -> Iterator[tuple[slice, list[int] | NDArray[Any]]]:
        """Yield the next n states, a block at a time, each with its place among the n."""
        m = self.m
        exact_in_64_bits = m <= 2**32 or (m <= 2**64 and m & (m - 1) == 0)
        if n < _FEW or not exact_in_64_bits:
            for start in range(0, n, _BLOCK):
                stop = min(start + _BLOCK, n)
                yield slice(start, stop), [self._step() for _ in range(start, stop)]
            return
        block = np.array([self._step() for _ in range(16)], dtype=np.uint64)
        while block.size < min(n, _BLOCK):
            ahead = _advance(block.copy(), *leap(self.a, self.c, m, block.size), m)
            block = np.concatenate([block, ahead])
        stride = leap(self.a, self.c, m, block.size)
        for start in range(0, n, block.size):
            if start:
                _advance(block, *stride, m)
            used = block[: n - start]
            self._state = int(used[-1])
            yield slice(start, start + used.size), used.view(np.int64) if m <= 2**63 else used


def _advance(x: NDArray[np.uint64], a: int, c: int, m: int) -> NDArray[np.uint64]:
    """Apply x -> (a x + c) mod m in place. Overflow is harmless when m divides 2**64."""
    x *= np.uint64(a)
    if c:
        x += np.uint64(c)
    if m & (m - 1):
        multiple = x // np.uint64(m)  # NumPy's // is several times as fast as its %
        multiple *= np.uint64(m)
        x -= multiple
    elif m < 2**64:
        x &= np.uint64(m - 1)
    return x
