"""``course compare``: the verdicts of a study, condition by condition."""

import argparse
from typing import Any

import pandas as pd

from course import studies
from course._core.report import Layout, to_precision
from course.studies._frames import describe


def compare(table: pd.DataFrame, options: argparse.Namespace) -> None:
    names = "response", "method", "factors", "terms", "covariance", "cluster", "missing"
    model = studies.fit(table, **{name: getattr(options, name) for name in names})
    report = [_verdict(model, condition, options) for condition in model.conditions]
    print(model)
    if dropped := len(table) - model.residuals.size:
        print(f"Rows dropped for a missing value: {dropped:,}")
    for test in model.levene, model.breusch_pagan:
        try:
            print(test())
        except ValueError as error:
            print(error)
    print(
        f"\nMethods in order, {'largest' if options.larger_is_better else 'smallest'} first, with "
        f"their means and standard errors.\n* marks those that cannot be told from the best "
        f"(adjustment {options.adjust}, level {options.level:g})."
    )
    print(*report, sep="\n")


def _verdict(model: studies.Model, condition: dict[str, Any], options: argparse.Namespace) -> str:
    larger = options.larger_is_better
    best = model.best(condition, options.adjust, options.level, larger_is_better=larger)
    means = model.means(condition).sort_values("mean", ascending=not larger, kind="stable")
    show = to_precision(10 * (means.se.max() or 1e-4))  # two digits of the largest error
    rows = [
        ("*" * (m in best), str(m), show(mean), f"± {show(se)}")
        for m, mean, se in means.itertuples()
    ]
    text = Layout(f"\nIn {describe(condition)}:", rows).text()
    if options.pairs:
        pairs = model.compare(condition, options.adjust, options.level)
        text += "\n" + pairs.to_string(index=False, float_format="{:.4g}".format)
    return text
