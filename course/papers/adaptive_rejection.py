"""Kim, Jo and Choi (2015), Performance comparison of random number generators based on ARS.

``TARGETS`` holds the standard normal, the paper's (3.1) as "skewed", and (3.2) as "two modes".
``LIMITS`` holds a range in which to draw each, and ``METHODS`` the samplers' names.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from course import studies
from course._core.inputs import as_option
from course.papers import _ars_figures as figures
from course.papers._ars_targets import CASES, LIMITS, METHODS, TARGETS, cdf, pdf, sampler
from course.papers._paper import Paper, Results, Section, judged, means, read_printed

__all__ = [
    "LIMITS",
    "METHODS",
    "TARGETS",
    "cdf",
    "comparison",
    "experiment",
    "pdf",
    "printed",
    "sampler",
    "stored",
]

SEED, REPLICATIONS = 6, 200
_SIZES = 1, 2, 5, 10, 20, 50, 100, 150, 200, 300, 400, 500, 800, 1000
_PAPERS_RUNS = 5
_TABLES = "3.2", "3.3", "3.4", "3.5", "3.6"


def printed() -> pd.DataFrame:
    """Tables 3.2 to 3.6 as printed, one value to a row."""
    return read_printed("ars")


def experiment(name: str, replications: int = REPLICATIONS, **options: Any) -> pd.DataFrame:
    """Run "efficiency" or "fit" for every method and target. The options go to ``studies.run``.

    "efficiency" draws 1,000 values one at a time, and notes the acceptance rate and the support
    on the way. "fit" pools five samples of 1,000, and applies the K-S test.
    """
    simulate = {"efficiency": _efficiency, "fit": _fit}[
        as_option(name, "name", ("efficiency", "fit"))
    ]
    cases = {
        f"{method}, {target}": (method, target) for target in CASES for method in CASES[target]
    }
    table = studies.run(simulate, {"case": cases}, replications, SEED, **options)
    return table.drop(columns="case")


def stored(name: str) -> pd.DataFrame:
    """An experiment's stored means, each with its Monte Carlo standard error."""
    return _PAPER.stored(as_option(name, "name", ("efficiency", "fit")))


def comparison(table: str) -> pd.DataFrame:
    """Our stored results beside a printed table, "3.2" to "3.6", with a verdict on each value."""
    results = Results({name: stored(name) for name in ("efficiency", "fit")}, REPLICATIONS)
    return _compare(as_option(table, "table", _TABLES), results)


def _efficiency(rng: np.random.Generator, case: tuple[str, str]) -> list[dict[str, Any]]:
    drawing, rows = sampler(*case, rng), []
    for step in drawing.steps(_SIZES[-1]):
        if step.value is not None and (n := drawing.accepted) in _SIZES:
            so_far = {"acceptance": drawing.acceptance_rate, "support": drawing.support.size}
            rows.append({"target": case[1], "method": case[0], "n": n} | so_far)
    return rows


def _fit(rng: np.random.Generator, case: tuple[str, str]) -> dict[str, Any]:
    x = np.concatenate([sampler(*case, rng).sample(1000) for _ in range(_PAPERS_RUNS)])
    u = cdf(case[1], x)
    test = stats.ks_1samp(u, stats.uniform.cdf, method="asymp")  # a chain's ties are expected
    scores = {"D": test.statistic, "rejected": test.pvalue < 0.05}
    return {"target": case[1], "method": case[0], "n": x.size} | scores


def _run(quick: bool, **options: Any) -> Results:
    runs = 10 if quick else REPLICATIONS
    tables = {
        name: means(experiment(name, runs, **options), ["n"]) for name in ("efficiency", "fit")
    }
    return Results(tables, runs)


def _compare(number: str, results: Results) -> pd.DataFrame:
    """A printed value's error is worked out from the spread of our runs, and from its rounding."""
    cells, keys = printed().query("table == @number"), ["target", "method", "n"]
    fit = number in ("3.2", "3.4")
    table = cells[cells.measure != "p"].merge(
        results.tables["fit" if fit else "efficiency"], on=keys
    )
    rows = [row for _, row in table.iterrows()]
    table["ours"] = [row[row.measure] for row in rows]
    table["ours_se"] = [row[f"{row.measure}_se"] for row in rows]
    spread = table.ours_se * np.sqrt(results.replications / (1 if fit else _PAPERS_RUNS))
    rounding = np.where(table.measure == "support", 1, 0.001) / np.sqrt(12)
    out = judged(
        table[[*keys, "measure", "ours", "ours_se", "printed"]], np.hypot(spread, rounding)
    )
    if fit:
        out["printed_p"] = cells.printed[cells.measure == "p"].to_numpy()
        out[["rejected", "rejected_se"]] = table[["rejected", "rejected_se"]]
    return out


_FIT = (
    "The K-S distance D of five pooled samples of 1,000. The paper says n = 1,000, but its "
    "p-values fit 5,000. Its D is one draw, and ours is a mean. 'rejected' is how often our p was "
    "under 0.05. ARMS's values are dependent, so its p is not calibrated."
)
_EFFICIENCY = (
    "The acceptance rate and the number of support points after n values, drawn one at a time. "
    "The paper averages five runs. It gives no starting points and no terms for CCARS-A or GARS, "
    "and leaves GARS's points of tangency open. Those are ours, and the results depend on them: "
    "our GARS rejects fewer candidates than the paper's, and so keeps fewer points."
)
_UNCHECKED = (
    " ARS runs with its checks off, from -5 and 5. It fails, as in the paper. How badly depends "
    "on where it starts, so its D is not expected to agree."
)


def _sections(results: Results) -> list[Section]:
    notes = _FIT, _EFFICIENCY, _FIT + _UNCHECKED, _EFFICIENCY, _EFFICIENCY
    tables = [
        Section(f"Table {number}", note, _compare(number, results))
        for number, note in zip(_TABLES, notes, strict=True)
    ]
    return tables + figures.sections(results.tables["efficiency"], printed(), SEED)


_PAPER = Paper(
    "ars",
    "Kim, Jo and Choi (2015), Performance comparison of generators based on adaptive rejection",
    SEED,
    _run,
    _sections,
)
