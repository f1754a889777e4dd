"""What the bootstrap's replicates say about a statistic."""

import math
from dataclasses import dataclass

import numpy as np

from course._core.inputs import Floats, as_level, as_option
from course._core.report import Layout, Report, to_precision
from course._core.series import standardised

_METHODS = ("percentile", "basic")


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Report):
    """A statistic's value, bias, standard error and intervals, as ``Scheme.estimate`` gives them.

    A *replicate* is the statistic computed on one resample. The replicates scatter round the value
    on the trace much as that value scatters round the truth. So, with B replicates::

        bias           = mean of the replicates - value
        standard error = sqrt(sum of (replicate - mean of the replicates)^2 / (B - 1))

    See chapter 09.

    Attributes
    ----------
    value : float
        The statistic computed on the trace itself.
    replicates : numpy.ndarray
        The statistic computed on each of the B resamples.

    Examples
    --------
    Over all 27 possible resamples, the exact bias is 1.56 and the exact standard error is 3.25.

    >>> import numpy as np
    >>> from course import bootstrap
    >>> estimate = bootstrap.IID([1, 2, 9]).estimate(np.median, 20_000, rng=1)
    >>> estimate.value, round(estimate.bias, 1), round(estimate.standard_error, 1)
    (2.0, 1.6, 3.2)
    >>> estimate.interval(0.9)
    (1.0, 9.0)
    """

    value: float
    replicates: Floats

    @property
    def bias(self) -> float:
        """The mean of the replicates, minus the value on the trace."""
        _, mean, _ = standardised(self.replicates)  # Unlike np.mean, this cannot overflow.
        return mean - self.value

    @property
    def standard_error(self) -> float:
        """The standard deviation of the replicates."""
        # replicates = mean + unit * z, and the squares of z cannot overflow.
        z, _, unit = standardised(self.replicates)
        return unit * float(np.std(z, ddof=1))

    def interval(self, level: float = 0.95, method: str = "percentile") -> tuple[float, float]:
        """Give a confidence interval for the quantity that the statistic estimates.

        Let low and high be the (1 - level)/2 and (1 + level)/2 quantiles of the replicates::

            percentile interval = (low, high)
            basic interval      = (2 value - high, 2 value - low)

        Parameters
        ----------
        level : float
            The confidence level.
        method : {"percentile", "basic"}
            The basic interval is the percentile interval reflected in the value. The two agree
            when the replicates are symmetric about the value.

        Returns
        -------
        (float, float)
            The lower and the upper end of the interval.
        """
        tail = (1 - as_level(level)) / 2
        as_option(method, "method", _METHODS)
        needed = math.ceil(1 / tail - 1e-9)  # Each tail must hold at least one replicate.
        if self.replicates.size < needed:
            raise ValueError(
                f"{self.replicates.size:,} resamples are too few for level={level:g}. Use a count "
                f"of at least {needed:,}, and preferably {50 * needed:,}."
            )

        low, high = np.quantile(self.replicates, [tail, 1 - tail]).tolist()
        if method == "basic":
            return self.value - (high - self.value), self.value - (low - self.value)
        return low, high

    def _layout(self) -> Layout:
        count = self.replicates.size
        monte_carlo_error = self.standard_error / math.sqrt(count)
        show = to_precision(self.standard_error)
        show_bias = to_precision(10 * monte_carlo_error)
        rows = [
            ("value", show(self.value)),
            ("bias", f"{show_bias(self.bias)} ± {show_bias(monte_carlo_error)}"),
            ("standard error", show(self.standard_error)),
        ]
        if count >= 40:  # A 95% interval needs this many.
            for method in _METHODS:
                low, high = self.interval(0.95, method)
                rows.append((f"95% {method} interval", f"{show(low)} to {show(high)}"))
        return Layout(f"Bootstrap estimate, from {count:,} resamples", rows)
