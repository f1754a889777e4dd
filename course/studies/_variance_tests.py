"""The result of a test that a model's errors have equal variances."""

from dataclasses import dataclass

from course._core.report import Layout, Report, show_p


@dataclass(frozen=True, repr=False)
class VarianceTest(Report):
    """The result of testing the null hypothesis that all the errors have the same variance.

    ``Model.levene`` and ``Model.breusch_pagan`` return one. See chapter 13.

    Attributes
    ----------
    name : str
        The name of the test.
    statistic : float
        The test statistic. It is large when the variances differ.
    df : tuple of int
        The degrees of freedom: two numbers for an F statistic, and one for a chi-square statistic.
    pvalue : float
        The p-value. If it is below your significance level, reject the null hypothesis, and do not
        use the classical covariance.

    Examples
    --------
    >>> import pandas as pd
    >>> from course import studies
    >>> table = pd.DataFrame({"method": list("AAABBBCCC"), "y": [9, 10, 11, 11, 12, 13, 5, 14, 23]})
    >>> test = studies.fit(table, "y", "method", []).levene()
    >>> test.df, round(test.pvalue, 2)
    ((2, 6), 0.12)
    """

    name: str
    statistic: float
    df: tuple[int, ...]
    pvalue: float

    def _layout(self) -> Layout:
        df = " and ".join(f"{number:,}" for number in self.df)
        return Layout(
            f"{self.name}: statistic {self.statistic:,.2f} with {df} degrees of freedom, "
            f"p {show_p(self.pvalue, '= ')}"
        )
