"""A statistic on the trace and on its resamples, and what follows from those."""

import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_level, as_option
from course._core.report import Layout, Report, to_precision
from course._core.series import standardised


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Report):
    """The statistic's ``value`` on the trace, and its ``replicates`` on the resamples."""

    value: float
    replicates: Floats

    @property
    def bias(self) -> float:
        """The replicates' mean, less the value."""
        return standardised(self.replicates)[1] - self.value

    @property
    def standard_error(self) -> float:
        """The replicates' standard deviation."""
        z, _, unit = standardised(self.replicates)
        return unit * float(z.std(ddof=1))

    def interval(self, level: float = 0.95, method: str = "percentile") -> tuple[float, float]:
        """The middle of the replicates or, for "basic", its mirror image in the value."""
        tail = (1 - as_level(level)) / 2
        if self.replicates.size < (needed := math.ceil(1 / tail - 1e-9)):
            raise ValueError(
                f"{self.replicates.size:,} resamples are too few for level={level:g}. Use a count "
                f"of at least {needed:,}, and preferably {50 * needed:,}."
            )
        low, high = np.quantile(self.replicates, [tail, 1 - tail]).tolist()
        if as_option(method, "method", ("percentile", "basic")) == "basic":
            return self.value - (high - self.value), self.value - (low - self.value)
        return low, high

    def _layout(self) -> Layout:
        show, count = to_precision(self.standard_error), self.replicates.size
        fine = to_precision(10 * (error := self.standard_error / count**0.5))
        rows = [
            ("value", show(self.value)),
            ("bias", f"{fine(self.bias)} ± {fine(error)}"),
            ("standard error", show(self.standard_error)),
        ]
        for method in ("percentile", "basic") * (count >= 40):
            rows.append((f"95% {method}", " to ".join(map(show, self.interval(0.95, method)))))
        return Layout(f"Bootstrap estimate, from {count:,} resamples", rows)


def apply(statistic: Callable[..., Any], x: Floats, batches: Iterable[Floats]) -> Estimate:
    if not callable(statistic):
        raise ValueError(
            f"statistic must be a function, such as np.mean without brackets, not {statistic!r}."
        )

    def one(series: Floats) -> float:
        result = statistic(series.copy())  # it might sort in place
        if np.ndim(result) or np.asarray(result).dtype.kind not in "biuf":
            raise ValueError(
                f"The statistic must return one number, but it returned a {type(result).__name__}. "
                "For several, call estimate once for each, with the same seed."
            )
        return float(result)

    value, together, parts = one(x), _takes_axis(statistic), list[Any]()
    for batch in batches:
        if together and not parts:  # trust axis= only if it gives what one call gives
            trial = np.asarray(statistic(batch[:2].copy(), axis=1))
            rows = [one(row) for row in batch[:2]]
            together = trial.shape == np.shape(rows) and np.allclose(trial, rows, 1e-9, 0)
        parts.append(statistic(batch, axis=1) if together else [one(row) for row in batch])
    replicates = np.concatenate(parts, dtype=float)
    if bad := np.count_nonzero(~np.isfinite(replicates)) or not math.isfinite(value):
        where = f"{bad:,} of the resamples" if math.isfinite(value) else "the trace itself"
        raise ValueError(
            f"The statistic is not a finite number on {where}. Make it handle every case, such as "
            "a resample whose values are all equal."
        )
    replicates.flags.writeable = False
    return Estimate(value, replicates)


def _takes_axis(statistic: Callable[..., Any]) -> bool:
    try:
        return "axis" in inspect.signature(statistic).parameters
    except (TypeError, ValueError):
        return False
