"""Selection by AIC the slow way: every candidate is fitted to all the rows by statsmodels."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pandas as pd
import statsmodels.api as sm


def step_by_refitting(table, response, names, rule):
    dummies = {
        name: pd.get_dummies(table[name], drop_first=True).to_numpy(float).T for name in names
    }
    every = [term for k in range(len(names)) for term in combinations(names, k + 1)]
    block = {
        t: [np.prod(c, axis=0) for c in product(*(dummies[name] for name in t))] for t in every
    }

    @cache
    def aic(terms):
        x = np.column_stack([np.ones(len(table)), *(c for term in terms for c in block[term])])
        return sm.OLS(table[response].to_numpy(), x).fit().aic

    def allowed(terms):
        whole = all(p in terms for t in terms if len(t) > 1 for p in combinations(t, len(t) - 1))
        return whole and all((name,) in terms for name in names)

    terms = frozenset(t for t in every if len(t) == 1 or rule == "backward")
    while True:
        toggles = [t for t in every if rule != ("forward" if t in terms else "backward")]
        best = min([terms, *filter(allowed, (terms ^ {t} for t in toggles))], key=aic)
        if best == terms:
            return set(terms)
        terms = best
