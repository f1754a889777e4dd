"""How often intervals cover when replications are few. This prints the table of docs/studies.md:

python -m tests.studies.coverage
"""

import warnings

import numpy as np
import pandas as pd

from course import studies

# For four methods: their standard deviations, their correlation, and whether to cluster.
DESIGNS = {
    "equal variances": ([1, 1, 1, 1], 0, None),
    "unequal variances": ([1, 1, 3, 9], 0, None),
    "shared data, equal variances": ([1, 1, 1, 1], 0.8, "k"),
    "shared data, unequal variances": ([1, 1, 3, 9], 0.8, "k"),
}
BATCH = 50  # The conditions of a saturated model are independent studies, so they share one fit.


def coverage(design, replications, count, analyses, covariance="HC3"):
    """For each (adjust, quantiles), the coverage of all the pairs together, or of one pair."""
    sd, correlation, cluster = design
    rng = np.random.default_rng(13)
    shape = len(sd), BATCH, np.max(replications)
    m, study, k = np.indices(shape).reshape(3, -1)
    keep = k < np.broadcast_to(replications, len(sd))[m]
    covered = {analysis: [] for analysis in analyses}
    for _ in range(count // BATCH):
        y = correlation**0.5 * rng.normal(size=shape[1:])
        y = y + (1 - correlation) ** 0.5 * rng.normal(size=shape)
        table = pd.DataFrame({"m": m, "study": study, "k": k, "y": y.ravel() * np.array(sd)[m]})
        with warnings.catch_warnings(action="ignore", category=studies.StudyWarning):
            model = studies.fit(table[keep], "y", "m", ["study"], "saturated", covariance, cluster)
            for condition in model.conditions:
                for adjust, quantiles in analyses:
                    pairs = model.compare(condition, adjust, quantiles=quantiles)
                    covers = pairs.lower.to_numpy() * pairs.upper.to_numpy() <= 0
                    covered[adjust, quantiles].append(covers)
    return [
        np.mean(covers, axis=0).min() if adjust == "none" else np.all(covers, axis=1).mean()
        for (adjust, _), covers in covered.items()
    ]


if __name__ == "__main__":
    analyses = [("max-t", "normal"), ("max-t", "t"), ("bonferroni", "t"), ("none", "t")]
    for name, design in DESIGNS.items():
        for replications in 3, 5, 10:
            found = coverage(design, replications, 1000, analyses)
            cells = [f"{100 * p:.1f} ± {100 * (p * (1 - p) / 1000) ** 0.5:.1f}" for p in found]
            print("|", " | ".join([name, str(replications), *cells]), "|", flush=True)
