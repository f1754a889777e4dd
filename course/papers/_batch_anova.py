"""Chun's Tables 2 and 3: analyses of variance of the sensitivity study's cell means."""

import numpy as np
import pandas as pd

from course._core.inputs import Floats

_FACTORS = ["process", "n", "model", "rule"]
_AXES = {"P": 0, "N": 1, "F": 2, "R": 3}  # the paper's letters
_PRINTED = {
    "2": {"N": 293.0, "P": 231.4, "F": 1.55, "R": 0.76, "NF": 1.53, "FR": 0.10},
    "3": {"F": 11.8, "R": 0.98, "NF": 2.95, "FR": 1.36},
}
_GROUPS = 10


def anova(runs: pd.DataFrame) -> pd.DataFrame:
    """Our F ratios beside the printed ones, with errors from a jackknife over replications."""
    groups = min(_GROUPS, runs.replication.nunique())
    shape = [runs[name].nunique() for name in _FACTORS]

    def ratios(part: pd.DataFrame) -> list[float]:
        cells = part.groupby(_FACTORS, sort=False)[["coverage", "half_width"]].mean()
        cells = cells.fillna(cells.groupby(["process", "n"]).transform("mean"))
        coverage, width = (cells[name].to_numpy().reshape(shape) for name in cells)
        tested = part.rule.unique() != "first 0.00"  # the paper leaves this rule out of Table 2
        relative = width / width.mean(axis=(2, 3), keepdims=True)
        return _f(coverage[..., np.asarray(tested)], [*_PRINTED["2"]]) + _f(
            relative, [*_PRINTED["3"]]
        )

    others = [ratios(runs[runs.replication % groups != k]) for k in range(groups)]
    rows = [(table, term, f) for table in _PRINTED for term, f in _PRINTED[table].items()]
    table = pd.DataFrame(rows, columns=["table", "term", "printed"])
    return table.assign(ours=ratios(runs), ours_se=np.std(others, axis=0) * (groups - 1) ** 0.5)


def _f(y: Floats, terms: list[str]) -> list[float]:
    """The F ratios of main effects and two-way interactions, in a balanced table."""
    rest, squares, dfs = y - y.mean(), [], []
    for term in terms:
        effect = y.mean(axis=tuple(i for f, i in _AXES.items() if f not in term), keepdims=True)
        for letter in term:
            effect = effect - effect.mean(axis=_AXES[letter], keepdims=True)
        squares.append(np.mean(effect**2) * y.size)
        dfs.append(np.prod([y.shape[_AXES[letter]] - 1 for letter in term]))
        rest = rest - effect
    return (np.divide(squares, dfs) / (np.sum(rest**2) / (y.size - 1 - sum(dfs)))).tolist()
