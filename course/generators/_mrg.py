"""L'Ecuyer's combined generator MRG32k3a, with streams and substreams."""

from collections.abc import Sequence
from functools import cache
from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, Size, as_integer, as_shape

_M1 = 2**32 - 209
_M2 = 2**32 - 22853
# The weights that each recurrence gives to its last three values, with the oldest first.
_WEIGHTS = {_M1: (-810728, 1403580, 0), _M2: (-1370589, 0, 527612)}
_PERIOD = (_M1**3 - 1) * (_M2**3 - 1) // 2
_STREAM_LENGTH = 2**127
_SUBSTREAM_LENGTH = 2**76
_BLOCK_SIZE = 2**12
_FEWEST_FOR_NUMPY = 16  # For fewer values than this, a plain loop is faster than NumPy.


class MRG32k3a:
    """L'Ecuyer's combined multiple recursive generator, whose period is about 2**191.

    It runs two recurrences that each look three steps back, and subtracts one from the other::

        x[n] = (1403580 * x[n-2] -  810728 * x[n-3]) mod m1,   m1 = 2**32 - 209
        y[n] = ( 527612 * y[n-1] - 1370589 * y[n-3]) mod m2,   m2 = 2**32 - 22853
        z[n] = (x[n] - y[n]) mod m1,   with m1 in place of 0
        u[n] = z[n] / (m1 + 1)

    The period is cut into streams of 2**127 values, and each stream into substreams of 2**76
    values. Give each run of a simulation its own stream, and no two runs will use the same part
    of the sequence. See chapter 02.

    Parameters
    ----------
    seed : int or sequence of six ints
        The last three values of x, with the oldest first, and then those of y. One integer, from
        1 to 4294944442, stands for six copies of itself. For runs that must be independent, use
        ``stream`` rather than different seeds.

    Examples
    --------
    >>> from course import generators
    >>> g = generators.MRG32k3a(seed=12345)
    >>> g.random(3).round(4).tolist()
    [0.127, 0.3185, 0.3092]
    >>> g.stream(1).state[:2]
    (3692455944, 1366884236)
    """

    def __init__(self, seed: int | Sequence[int] = 12345) -> None:
        self._seed = _as_state(seed)
        self._stream = 0
        self._x = self._seed[:3]  # x[n-3], x[n-2], x[n-1]
        self._y = self._seed[3:]  # y[n-3], y[n-2], y[n-1]

    def _step(self) -> float:
        """Take one step of both recurrences, and return the uniform. That is the algorithm."""
        x, y = self._x, self._y
        new_x = (1403580 * x[-2] - 810728 * x[-3]) % _M1
        new_y = (527612 * y[-1] - 1370589 * y[-3]) % _M2
        self._x = (x[-2], x[-1], new_x)
        self._y = (y[-2], y[-1], new_y)

        z = (new_x - new_y) % _M1
        if z == 0:
            z = _M1  # This keeps the uniform strictly above 0.
        return z * (1 / (_M1 + 1))

    def _many_steps_at_once(self, n: int) -> Floats:
        """Return the same uniforms as n calls of ``_step``, but faster.

        Both recurrences are linear. So each of the next n values is a fixed weighted sum of the
        last three, and one matrix product gives them all.
        """
        x = _next_values(self._x, _M1, n)
        y = _next_values(self._y, _M2, n)
        self._x = tuple(x[-3:].tolist())
        self._y = tuple(y[-3:].tolist())

        z = x - y
        z += _M1 * (z <= 0)
        return z * (1 / (_M1 + 1))

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> float | Floats:
        """Draw uniform numbers that lie strictly between 0 and 1.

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
            return self._step()
        u = np.empty(as_shape(size))
        for start in range(0, u.size, _BLOCK_SIZE):
            block = u.reshape(-1)[start : start + _BLOCK_SIZE]
            if block.size < _FEWEST_FOR_NUMPY:
                block[:] = [self._step() for _ in block]
            else:
                block[:] = self._many_steps_at_once(block.size)
        return u

    def jump(self, k: int) -> Self:
        """Skip k values. The work grows only as log(k), so k may be huge.

        Parameters
        ----------
        k : int
            The number of values to skip. A negative k goes back.

        Returns
        -------
        MRG32k3a
            This same generator, which has moved.
        """
        k = as_integer(k, "k") % _PERIOD
        x = np.array(self._x, dtype=object)  # Python's own integers never overflow.
        y = np.array(self._y, dtype=object)

        # One step multiplies the last three values by a 3 by 3 matrix. Squaring that matrix i
        # times gives the matrix for 2**i steps. Use one for each binary digit of k that is 1.
        for i in range(k.bit_length()):
            if (k >> i) % 2 == 1:
                x = _step_matrix(_M1, squarings=i) @ x % _M1
                y = _step_matrix(_M2, squarings=i) @ y % _M2
        self._x = tuple(x)
        self._y = tuple(y)
        return self

    def stream(self, i: int) -> "MRG32k3a":
        """Return a new generator at the start of stream i.

        Parameters
        ----------
        i : int
            The number of the stream, counted from 0.

        Returns
        -------
        MRG32k3a
            It starts ``i * 2**127`` steps after the original seed, whatever has been drawn since.
        """
        i = as_integer(i, "the stream number", 0, _PERIOD // _STREAM_LENGTH - 1)
        return self._starting_at(i, 0)

    def substream(self, j: int) -> "MRG32k3a":
        """Return a new generator at the start of substream j of this generator's stream.

        Parameters
        ----------
        j : int
            The number of the substream, counted from 0.

        Returns
        -------
        MRG32k3a
            It starts ``j * 2**76`` steps after the start of the stream.
        """
        j = as_integer(j, "the substream number", 0, _STREAM_LENGTH // _SUBSTREAM_LENGTH - 1)
        return self._starting_at(self._stream, j)

    def _starting_at(self, i: int, j: int) -> "MRG32k3a":
        """Return a new generator at the start of substream j of stream i."""
        generator = MRG32k3a(self._seed).jump(i * _STREAM_LENGTH + j * _SUBSTREAM_LENGTH)
        generator._stream = i
        return generator

    @property
    def state(self) -> tuple[int, ...]:
        """The six current numbers. ``MRG32k3a(g.state)`` continues from where g has stopped."""
        return self._x + self._y

    def __repr__(self) -> str:
        return f"MRG32k3a(seed={self.state})"


def _as_state(seed: Any) -> tuple[int, ...]:
    """Return the six numbers that a seed stands for."""
    if np.ndim(seed) == 0:
        return (as_integer(seed, "seed", 1, _M2 - 1),) * 6
    if len(seed) != 6:
        raise ValueError(f"The seed has {len(seed)} numbers. Give one integer, or six.")
    state = []
    for i, value in enumerate(seed):
        m = _M1 if i < 3 else _M2
        state.append(as_integer(value, f"seed[{i}]", 0, m - 1))
    if not (any(state[:3]) and any(state[3:])):
        raise ValueError(
            "A recurrence that starts from three zeros never leaves 0. Make at least one of the "
            "first three seeds positive, and at least one of the last three."
        )
    return tuple(state)


@cache
def _step_matrix(m: int, squarings: int) -> NDArray[Any]:
    """Return the matrix that moves the recurrence with modulus m on by 2**squarings steps."""
    if squarings == 0:
        return np.array([(0, 1, 0), (0, 0, 1), _WEIGHTS[m]], dtype=object)
    half_way = _step_matrix(m, squarings - 1)
    return half_way @ half_way % m


def _next_values(last_three: tuple[int, ...], m: int, n: int) -> NDArray[np.int64]:
    """Return the next n values of the recurrence with modulus m."""
    # Matrix products are fast only for floats, which hold whole numbers exactly up to 2**53.
    # Splitting each value into two halves of 16 bits keeps every sum below that limit.
    low_halves = [value % 2**16 for value in last_three]
    high_halves = [value // 2**16 for value in last_three]
    halves = np.array(low_halves + high_halves, dtype=float)
    sums = (halves @ _weights_of_halves(m)[:, :n]).astype(np.int64)
    return sums - sums // m * m  # NumPy's // is several times as fast as its %.


@cache
def _weights_of_halves(m: int) -> Floats:
    """Return the weights of the six halves (the rows) in each value of a block (the columns)."""
    w = _WEIGHTS[m]
    rows = []
    # The weights of one value are what the recurrence gives if it is 1 and the other two are 0.
    for x in [1, 0, 0], [0, 1, 0], [0, 0, 1]:
        for _ in range(_BLOCK_SIZE):
            x.append((w[0] * x[-3] + w[1] * x[-2] + w[2] * x[-1]) % m)
        rows.append(x[3:])
    low_weights = np.array(rows, dtype=np.int64)
    high_weights = low_weights * 2**16 % m
    return np.vstack([low_weights, high_weights]).astype(float)
