"""The schemes whose pieces are blocks: stretches of the trace, cut with no regard to its values."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_number
from course._core.rng import Draw
from course._core.series import as_varying, standardised
from course._core.warnings import warn
from course.bootstrap._scheme import BootstrapWarning, Integers, Scheme, random_integers


def block_length(x: ArrayLike, stationary: bool = False) -> float:
    """Estimate the best block length for the variance of a mean, by Politis and White's method.

    Short blocks lose the covariance between neighbouring values, and long blocks give a noisy
    answer. The best compromise has the form::

        b = C n^(1/3)

    The constant C is estimated from the autocorrelations of the trace, by the package ``arch``.
    See chapter 09.

    Parameters
    ----------
    x : array_like
        The trace, with at least 20 values.
    stationary : bool
        If true, give the best mean length for `Stationary`. Otherwise give the best length for
        `MovingBlock` and `CircularBlock`, which is about 14% longer.

    Returns
    -------
    float
        A length of at least 1, to pass as a scheme's ``size``. Blocks of fixed length round it up.

    Examples
    --------
    >>> from course import bootstrap, processes
    >>> x = processes.ARMA([0.7]).simulate(500, rng=1)
    >>> b = bootstrap.block_length(x)
    >>> 12 < b < 13
    True
    >>> bootstrap.CircularBlock(x, b).size
    13
    """
    from arch.bootstrap import optimal_block_length

    x = as_varying(x)
    if x.size < 20:
        raise ValueError(
            f"An automatic block length needs at least 20 values, but the trace has {x.size}. "
            "Choose the length yourself, and pass it to the scheme as size."
        )

    z, _, _ = standardised(x)  # The best length does not depend on the unit or the origin.
    with np.errstate(all="ignore"):
        lengths = optimal_block_length(z).iloc[0]
    return float(np.fmax(lengths["stationary" if stationary else "circular"], 1))


class MovingBlock(Scheme):
    """The moving block bootstrap of Kuensch, and of Liu and Singh.

    The *trace* is the observed series. A *block* is any b successive values of it, so a trace of
    n values has n - b + 1 blocks. A resample joins blocks that are drawn with equal probability,
    and is cut to length n. Values near the ends of the trace are in fewer blocks, so they are
    drawn less often. See chapter 09.

    Parameters
    ----------
    x : array_like
        The trace: the observations in time order.
    size : int or float, optional
        The block length b, which is at least 1. If it is not a whole number, it is rounded up.
        The default is ``block_length(x)``.

    Attributes
    ----------
    size : int
        The block length that is used.

    Examples
    --------
    >>> from course import bootstrap
    >>> bootstrap.MovingBlock([0, 1, 2, 3, 4, 5, 6], size=3).resample(1, rng=1).tolist()
    [[2.0, 3.0, 4.0, 4.0, 5.0, 6.0, 0.0]]
    """

    @staticmethod
    def _one_resample(x: Floats, b: int, rng: Generator) -> list[float]:
        """The algorithm in plain form, for you to read. ``resample`` gives the same values."""
        n = len(x)
        resample: list[float] = []
        while len(resample) < n:
            start = int(rng.random() * (n - b + 1))  # Any start at which a whole block fits.
            resample.extend(x[start : start + b])
        return resample[:n]

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, int]:
        """The fast form: a table of block starts, with a row for each resample, and b."""
        return random_integers(draw, rows, columns, below=self.x.size - self.size + 1), self.size

    def __init__(self, x: ArrayLike, size: float | None = None) -> None:
        super().__init__(x)
        if size is None:
            size = block_length(self.x)
        self.size = math.ceil(_as_block_length(size, self.x.size))
        self._length = self.size  # Scheme uses the mean length to know how many blocks to draw.

    def _pieces_needed(self, n: int) -> int:
        """Return the number of blocks that fill a resample of n values."""
        return math.ceil(n / self.size)


class CircularBlock(MovingBlock):
    """The circular block bootstrap of Politis and Romano.

    A block is b successive values, and it may wrap round from the end of the trace to its start.
    So a trace of n values has n blocks, and every value is in b of them. A resample joins blocks
    that are drawn with equal probability, and is cut to length n. See chapter 09.

    Parameters
    ----------
    x : array_like
        The trace: the observations in time order.
    size : int or float, optional
        The block length b, which is at least 1. If it is not a whole number, it is rounded up.
        The default is ``block_length(x)``.

    Examples
    --------
    The second block, 6 0 1, wraps round the end.

    >>> from course import bootstrap
    >>> bootstrap.CircularBlock([0, 1, 2, 3, 4, 5, 6], size=3).resample(1, rng=1).tolist()
    [[3.0, 4.0, 5.0, 6.0, 0.0, 1.0, 1.0]]
    """

    @staticmethod
    def _one_resample(x: Floats, b: int, rng: Generator) -> list[float]:
        """The algorithm in plain form, for you to read. ``resample`` gives the same values."""
        n = len(x)
        resample: list[float] = []
        while len(resample) < n:
            start = int(rng.random() * n)
            resample.extend(x[(start + i) % n] for i in range(b))  # % n wraps round the end.
        return resample[:n]

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, int]:
        """The fast form: a table of block starts, with a row for each resample, and b."""
        return random_integers(draw, rows, columns, below=self.x.size), self.size


class IID(MovingBlock):
    """Efron's ordinary bootstrap, for independent and identically distributed (i.i.d.) values.

    A resample is n values that are drawn from the n observations, with equal probability and with
    replacement. This destroys any autocorrelation, so for dependent data the standard errors are
    wrong. See chapter 09.

    Parameters
    ----------
    x : array_like
        The observations.

    Examples
    --------
    >>> from course import bootstrap
    >>> bootstrap.IID([1, 2, 9]).resample(2, rng=1).tolist()
    [[2.0, 9.0, 1.0], [9.0, 1.0, 2.0]]
    """

    @staticmethod
    def _one_resample(x: Floats, rng: Generator) -> list[float]:  # type: ignore[override]
        """The algorithm in plain form, for you to read. ``resample`` gives the same values."""
        n = len(x)
        return [x[int(rng.random() * n)] for _ in range(n)]

    def __init__(self, x: ArrayLike) -> None:
        # The fast form, for many resamples at once, is the moving block bootstrap with blocks of 1.
        super().__init__(x, size=1)


class Stationary(Scheme):
    """The stationary bootstrap of Politis and Romano.

    It is the circular block bootstrap with blocks of random length. After each value, the block
    ends with probability p = 1/b. So the length L has a geometric distribution with mean b::

        P(L = k) = p (1 - p)^(k - 1),  for k = 1, 2, 3, ...

    So the joins between blocks have no fixed places in the resample. See chapter 09.

    Parameters
    ----------
    x : array_like
        The trace: the observations in time order.
    size : float, optional
        The mean block length b. The default is ``block_length(x, stationary=True)``.

    Attributes
    ----------
    size : float
        The mean block length that is used.

    Examples
    --------
    ``steps`` lists the blocks of one resample. Each pair is the start of a block and its length.

    >>> from course import bootstrap
    >>> bootstrap.Stationary([0, 1, 2, 3, 4, 5, 6], size=3).steps(rng=1)
    [(3, 2), (6, 5)]
    """

    @staticmethod
    def _one_resample(x: Floats, b: float, rng: Generator) -> list[float]:
        """The algorithm in plain form, for you to read.

        ``resample`` draws all the starts first, so with the same seed it gives different values.
        """
        n = len(x)
        p = 1 / b
        resample: list[float] = []
        while len(resample) < n:
            start = int(rng.random() * n)
            u = rng.random()
            # P(L > k) = (1 - p)^k, so take the first k for which (1 - p)^k is below u.
            length = 1 + int(math.log(u) / math.log(1 - p)) if p < 1 else 1
            resample.extend(x[(start + i) % n] for i in range(length))  # % n wraps round the end.
        return resample[:n]

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers]:
        """The fast form: the starts and the lengths of the blocks, for many resamples at once."""
        starts = random_integers(draw, rows, columns, below=self.x.size)
        u = draw(rows * columns).reshape(rows, columns)
        p = 1 / self.size
        scale = 1 / math.log1p(-p) if p < 1 else 0  # log1p(-p) is a more precise log(1 - p).
        return starts, 1 + (np.log(u) * scale).astype(np.intp)

    def __init__(self, x: ArrayLike, size: float | None = None) -> None:
        super().__init__(x)
        if size is None:
            size = block_length(self.x, stationary=True)
        self.size = _as_block_length(size, self.x.size)
        self._length = self.size  # Scheme uses the mean length to know how many blocks to draw.


def _as_block_length(size: float, n: int) -> float:
    """Refuse a block length that is impossible, and warn of one that leaves little to chance."""
    size = as_number(size[()] if isinstance(size, np.ndarray) else size, "size")
    if not 1 <= size < n:
        raise ValueError(
            "A block must have at least 1 value, and must be shorter than the series, which has "
            f"{n:,}. Choose a size in that range, or leave size out to get an automatic length."
        )
    if size > max(n / 2, 1):
        warn(
            f"Blocks of {size:g} values from a trace of {n:,} give nearly the same resample every "
            "time, so the standard errors will be too small. Choose a smaller size.",
            BootstrapWarning,
        )
    return size
