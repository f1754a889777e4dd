"""Schemes whose pieces pay no attention to the values."""

import math

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import as_integer, as_number
from course._core.rng import Draw
from course._core.series import as_varying, standardised
from course._core.warnings import warn
from course.bootstrap._scheme import BootstrapWarning, Integers, Scheme, choose


def block_length(x: ArrayLike, stationary: bool = False) -> float:
    """Politis and White's estimate of the best block length for the variance of a mean.

    It is for fixed blocks, or for the stationary bootstrap's mean length. ``arch`` computes it.
    """
    from arch.bootstrap import optimal_block_length

    if (z := standardised(as_varying(x))[0]).size < 20:
        raise ValueError("An automatic block length needs 20 values. Give the scheme a size.")
    with np.errstate(all="ignore"):
        length = optimal_block_length(z)["stationary" if stationary else "circular"].iloc[0]
    return float(np.fmax(length, 1))


class MovingBlock(Scheme):
    """Künsch's, and Liu and Singh's: pieces of ``size`` values, from anywhere that they fit.

    Values near the ends are in fewer blocks, and so are drawn less often. By default the size is
    ``block_length(x)``, rounded up.
    """

    _WRAPS = False

    def __init__(self, x: ArrayLike, size: int | None = None) -> None:
        super().__init__(x)
        self.size = math.ceil(block_length(x)) if size is None else as_integer(size, "size", low=1)
        self._length = _checked(self.size, self.x.size)

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, int]:
        places = self.x.size if self._WRAPS else self.x.size - self.size + 1
        return choose(draw, rows, columns, places), self.size

    def _enough(self, n: int) -> int:
        return -(-n // self.size)


class CircularBlock(MovingBlock):
    """Politis and Romano's: blocks may wrap from the end to the start, so no value is favoured."""

    _WRAPS = True


class IID(MovingBlock):
    """Efron's bootstrap: single values. It is right only if they are independent."""

    def __init__(self, x: ArrayLike) -> None:
        super().__init__(x, 1)


class Stationary(Scheme):
    """Politis and Romano's: circular blocks, whose lengths are geometric with mean ``size``.

    By default that is ``block_length(x, stationary=True)``.
    """

    def __init__(self, x: ArrayLike, size: float | None = None) -> None:
        super().__init__(x)
        self.size = block_length(x, stationary=True) if size is None else as_number(size, "size")
        self._length = _checked(self.size, self.x.size)

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers]:
        starts = choose(draw, rows, columns, self.x.size)
        scale = 1 / math.log1p(-1 / self.size) if self.size > 1 else 0
        extra = np.log(draw(rows * columns)).reshape(rows, columns) * scale
        return starts, 1 + extra.astype(np.intp)


def _checked(size: float, n: int) -> float:
    if not 1 <= size < n:
        raise ValueError(
            f"size is {size:g}, but a block must have at least 1 value, and be shorter than the "
            f"series, which has {n:,}. Choose another size, or leave it out."
        )
    if size > max(n / 2, 1):
        message = f"Blocks of {size:g} from {n:,} values give nearly the same resample every time."
        warn(message, BootstrapWarning)
    return size
