"""L'Ecuyer's combined generator MRG32k3a, with streams and substreams."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, Self, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, Size, as_integer, as_shape

_Triple: TypeAlias = tuple[int, ...]

_BLOCK = 2**12
_FEW = 16  # below this many values, a plain loop beats NumPy
_STREAM, _SUBSTREAM = 2**127, 2**76


class _Component:
    """One recurrence of order three. A state and the weights both run oldest first."""

    def __init__(self, weights: _Triple, m: int) -> None:
        self.weights, self.m = weights, m

    def step(self, x: _Triple) -> _Triple:
        w = self.weights
        return x[1], x[2], (w[0] * x[0] + w[1] * x[1] + w[2] * x[2]) % self.m

    def jump(self, x: _Triple, k: int) -> _Triple:
        state = np.array(x, dtype=object)
        for bit in range(k.bit_length()):
            if k >> bit & 1:
                state = _squared(self, bit) @ state % self.m
        return tuple(state)

    def block(self, x: _Triple, n: int) -> NDArray[np.int64]:
        """The n values after state x, each a fixed combination of x's three numbers."""
        halves = np.array([v & 0xFFFF for v in x] + [v >> 16 for v in x], dtype=float)
        # Six products below 2**48 add up to less than 2**53, so floats are exact here.
        total = (halves @ self._table[:, :n]).astype(np.int64)
        return total - total // self.m * self.m

    @cached_property
    def _table(self) -> Floats:
        rows = []
        x: _Triple
        for x in (1, 0, 0), (0, 1, 0), (0, 0, 1):
            rows.append([(x := self.step(x))[2] for _ in range(_BLOCK)])
        low = np.array(rows, dtype=np.int64)
        return np.vstack([low, (low << 16) % self.m]).astype(float)


@cache
def _squared(part: _Component, times: int) -> NDArray[Any]:
    """The matrix that moves a component's state on by 2**times steps."""
    if times == 0:
        return np.array([(0, 1, 0), (0, 0, 1), part.weights], dtype=object)
    half = _squared(part, times - 1)
    return half @ half % part.m


_FIRST = _Component((-810728, 1403580, 0), 2**32 - 209)
_SECOND = _Component((-1370589, 0, 527612), 2**32 - 22853)
_PERIOD = (_FIRST.m**3 - 1) * (_SECOND.m**3 - 1) // 2
_SCALE = 1 / (_FIRST.m + 1)


class MRG32k3a:
    """Two recurrences of order three, combined. The period is about 2**191.

    Parameters
    ----------
    seed : int or sequence of six ints
        The three latest values of the first recurrence, oldest first, then those of the second.
        One integer, from 1 to 4294944442, stands for six copies of itself. For runs that must be
        independent, use ``stream`` rather than different seeds.

    Examples
    --------
    >>> MRG32k3a().random()
    0.12701112204657714
    >>> MRG32k3a().stream(1).state[:2]
    (3692455944, 1366884236)
    """

    def __init__(self, seed: int | Sequence[int] = 12345) -> None:
        self._seed = _as_state(seed)
        self._stream = 0
        self._x, self._y = self._seed[:3], self._seed[3:]

    @property
    def state(self) -> tuple[int, ...]:
        """The six current numbers. ``MRG32k3a(g.state)`` goes on from where g stands."""
        return self._x + self._y

    def __repr__(self) -> str:
        return f"MRG32k3a(seed={self.state})"

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> float | Floats:
        """Draw uniforms strictly between 0 and 1. With no size, draw one float."""
        if size is None:
            self._x, self._y = _FIRST.step(self._x), _SECOND.step(self._y)
            return ((self._x[2] - self._y[2]) % _FIRST.m or _FIRST.m) * _SCALE
        out = np.empty(as_shape(size))
        flat = out.reshape(-1)
        for start in range(0, flat.size, _BLOCK):
            piece = flat[start : start + _BLOCK]
            if piece.size < _FEW:
                piece[:] = [self.random() for _ in piece]
                continue
            x, y = _FIRST.block(self._x, piece.size), _SECOND.block(self._y, piece.size)
            self._x, self._y = tuple(x[-3:].tolist()), tuple(y[-3:].tolist())
            x -= y
            x += (x <= 0) * _FIRST.m
            np.multiply(x, _SCALE, out=piece)
        return out

    def jump(self, k: int) -> Self:
        """Skip k values (or go back, for negative k), and return this same generator."""
        k = as_integer(k, "k") % _PERIOD
        self._x, self._y = _FIRST.jump(self._x, k), _SECOND.jump(self._y, k)
        return self

    def stream(self, i: int) -> "MRG32k3a":
        """Return a new generator at the start of stream i, i * 2**127 steps after the seed.

        Streams are counted from 0 and from the original seed, whatever has been drawn since.
        """
        return self._at(as_integer(i, "the stream number", 0, _PERIOD // _STREAM - 1), 0)

    def substream(self, j: int) -> "MRG32k3a":
        """Return a new generator j * 2**76 steps after the start of this generator's stream."""
        j = as_integer(j, "the substream number", 0, _STREAM // _SUBSTREAM - 1)
        return self._at(self._stream, j)

    def _at(self, i: int, j: int) -> "MRG32k3a":
        fresh = MRG32k3a(self._seed).jump(i * _STREAM + j * _SUBSTREAM)
        fresh._stream = i
        return fresh


def _as_state(seed: Any) -> tuple[int, ...]:
    if np.ndim(seed) == 0:
        return (as_integer(seed, "seed", 1, _SECOND.m - 1),) * 6
    if len(seed) != 6:
        raise ValueError(f"The seed has {len(seed)} numbers. Give one integer, or six.")
    state = tuple(
        as_integer(value, f"seed[{i}]", 0, (_FIRST if i < 3 else _SECOND).m - 1)
        for i, value in enumerate(seed)
    )
    if not (any(state[:3]) and any(state[3:])):
        raise ValueError(
            "A recurrence that starts from three zeros never leaves 0. Make at least one of the "
            "first three seeds positive, and one of the last three."
        )
    return state
