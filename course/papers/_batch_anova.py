"""Chun's Tables 2 and 3: analyses of variance of the sensitivity study's cell means."""

import numpy as np
import pandas as pd

from course._core.inputs import Floats

_FACTORS = ["process", "n", "model", "rule"]
_AXES = {"P": 0, "N": 1, "F": 2, "R": 3}  # the paper's letters for those four factors
_PRINTED = {
    "2": {"N": 293.0, "P": 231.4, "F": 1.55, "R": 0.76, "NF": 1.53, "FR": 0.10},
    "3": {"F": 11.8, "R": 0.98, "NF": 2.95, "FR": 1.36},
}
_JACKKNIFE_GROUPS = 10


def anova(runs: pd.DataFrame) -> pd.DataFrame:
    """Return our F ratios beside the printed ones.

    Our standard errors come from a jackknife, which leaves out each group of replications in turn.
    """
    groups = min(_JACKKNIFE_GROUPS, runs.replication.nunique())
    group = runs.replication % groups
    without_one_group = [_all_f_ratios(runs[group != k]) for k in range(groups)]
    standard_errors = np.std(without_one_group, axis=0) * np.sqrt(groups - 1)

    rows = []
    for number, ratios in _PRINTED.items():
        rows += [(number, term, ratio) for term, ratio in ratios.items()]
    table = pd.DataFrame(rows, columns=["table", "term", "printed"])
    return table.assign(ours=_all_f_ratios(runs), ours_se=standard_errors)


def _all_f_ratios(runs: pd.DataFrame) -> list[float]:
    """Return the F ratios of Table 2, for coverage, and then those of Table 3, for half-width."""
    cells = runs.groupby(_FACTORS, sort=False)[["coverage", "half_width"]].mean()
    # A cell in which every run failed takes the mean of the cells with its process and length.
    cells = cells.fillna(cells.groupby(["process", "n"]).transform("mean"))
    shape = [runs[name].nunique() for name in _FACTORS]
    coverage = cells.coverage.to_numpy().reshape(shape)
    half_width = cells.half_width.to_numpy().reshape(shape)

    in_table_2 = np.asarray(runs.rule.unique() != "first 0.00")  # The paper leaves this rule out.
    relative_width = half_width / half_width.mean(axis=(_AXES["F"], _AXES["R"]), keepdims=True)
    table_2 = _f_ratios(coverage[..., in_table_2], list(_PRINTED["2"]))
    table_3 = _f_ratios(relative_width, list(_PRINTED["3"]))
    return table_2 + table_3


def _f_ratios(y: Floats, terms: list[str]) -> list[float]:
    """Return the F ratio of each main effect or interaction, in a table with one value per cell."""
    residuals = y - y.mean()
    residual_df = y.size - 1
    mean_squares = []
    for term in terms:
        # Average over the other factors, and then centre along each of the term's own factors.
        other_axes = tuple(axis for letter, axis in _AXES.items() if letter not in term)
        effect = y.mean(axis=other_axes, keepdims=True)
        df = 1
        for letter in term:
            effect = effect - effect.mean(axis=_AXES[letter], keepdims=True)
            df *= y.shape[_AXES[letter]] - 1
        mean_squares.append(y.size * np.mean(effect**2) / df)
        residuals = residuals - effect
        residual_df -= df
    residual_mean_square = np.sum(residuals**2) / residual_df
    return [float(mean_square / residual_mean_square) for mean_square in mean_squares]
