"""The real series of chapters 10 and 14."""

import numpy as np
import pandas as pd

from course._core.inputs import as_option


def trace(name: str) -> pd.Series:
    """A real daily series to resample, from the data that comes with the package ``arch``.

    See chapters 10 and 14.

    Parameters
    ----------
    name : {"oil", "range"}
        "oil" measures how much the price of West Texas crude oil varied, from 1986 to 2019. It is
        the logarithm of the variance of the last ten daily changes in the logarithm of the price.
        "range" measures how much the S&P 500 share index varied, from 1999 to 2018. It is each
        day's highest value minus its lowest, divided by its closing value.

    Returns
    -------
    Series
        The values, labelled by date.

    Examples
    --------
    >>> from course.papers import threshold_bootstrap as paper
    >>> oil = paper.trace("oil")
    >>> oil.index[0].year, oil.index[-1].year
    (1986, 2019)
    """
    from arch.data import sp500, wti

    if as_option(name, "name", ("oil", "range")) == "oil":
        prices = wti.load().iloc[:, 0].dropna()
        log_returns = np.log(prices).diff()
        variances = log_returns.rolling(10).var().dropna()
        return np.log(variances).rename(name)
    days = sp500.load()
    return ((days.High - days.Low) / days.Close).rename(name)
