"""The result that every method gives."""

from dataclasses import dataclass

from course._core.inputs import Floats, as_level
from course._core.report import Layout, Report, to_precision
from course._core.series import standardised
from course._core.tails import t_multiple


class OutputWarning(UserWarning):
    """The interval can be made, but should not be trusted."""


@dataclass(frozen=True, repr=False, eq=False)
class Interval(Report):
    """``mean ± half_width``, from Student's t with ``df`` degrees of freedom.

    ``method`` names the method, ``standard_error`` is the mean's, and ``level`` is the nominal
    coverage.
    """

    method: str
    mean: float
    standard_error: float
    df: float
    level: float

    def __post_init__(self) -> None:
        as_level(self.level)

    @property
    def half_width(self) -> float:
        """The standard error, times the t quantile."""
        return t_multiple(self.df, self.level) * self.standard_error

    @property
    def lower(self) -> float:
        """The mean, less the half-width."""
        return self.mean - self.half_width

    @property
    def upper(self) -> float:
        """The mean, plus the half-width."""
        return self.mean + self.half_width

    def covers(self, value: float) -> bool:
        """Whether the interval holds this value."""
        return bool(self.lower <= value <= self.upper)

    def _layout(self) -> Layout:
        show = to_precision(self.half_width)
        return Layout(
            f"{self.method}: {show(self.mean)} ± {show(self.half_width)} "
            f"({100 * self.level:g}%, {self.df:,.0f} df)"
        )


def t_interval(method: str, values: Floats, level: float) -> Interval:
    """The interval that treats the values as independent and normal."""
    z, centre, unit = standardised(values)
    return Interval(method, centre, unit * float(z.std(ddof=1)) / z.size**0.5, z.size - 1, level)
