"""The real series of chapters 10 and 14."""

import numpy as np
import pandas as pd

from course._core.inputs import as_option


def trace(name: str) -> pd.Series:
    """A real daily series, from the data that ``arch`` ships.

    "oil" is the logarithm of the 10-day rolling variance of the log-returns of West Texas crude,
    1986 to 2019. "range" is the S&P 500's high less its low, over its close, 1999 to 2018.
    """
    from arch.data import sp500, wti

    if as_option(name, "name", ("oil", "range")) == "oil":
        returns = np.log(wti.load().iloc[:, 0].dropna()).diff()
        return np.log(returns.rolling(10).var().dropna()).rename(name)
    days = sp500.load()
    return ((days.High - days.Low) / days.Close).rename(name)
