"""``course compare``: the verdicts of a study, condition by condition."""

import argparse
from typing import TYPE_CHECKING, Any

from course.cli import _reading

if TYPE_CHECKING:
    from course.studies import Model


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    summary = "compare the methods of a simulation study"
    add = _reading.add_command(commands, "compare", run, summary).add_argument
    add("--response", required=True, metavar="NAME", help="the column of the performance measure")
    add("--method", required=True, metavar="NAME", help="the column of methods")
    add("--factors", nargs="*", default=[], metavar="NAME", help="the columns of the conditions")
    add("--cluster", metavar="NAME", help="the column whose equal values mark shared data")
    add(
        "--terms",
        default="saturated",
        help="saturated (default), main, stepwise, forward, backward",
    )
    add("--covariance", default="HC3", help="classical, HC0 to HC3 (default), jackknife")
    add("--adjust", default="max-t", help="none, bonferroni, max-t (default)")
    add("--level", type=float, default=0.95, help="of the intervals (0.95)")
    add("--larger-is-better", action="store_true", help="by default, smaller is better")
    add("--pairs", action="store_true", help="print every pair's interval in every condition")


def run(options: argparse.Namespace) -> None:
    from course import studies

    table = _reading.read_table(options)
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


def _verdict(model: "Model", condition: dict[str, Any], options: argparse.Namespace) -> str:
    from course._core.report import Layout, to_precision
    from course.studies._frames import describe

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
