"""Which terms a model has: given by the user, or chosen by AIC as R's ``step`` chooses them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from course._core.inputs import as_option
from course.studies._cells import Cells, Term

_RULES = "saturated", "main", "stepwise", "forward", "backward"


def choose(cells: Cells, terms: Any) -> list[Term]:
    main: list[Term] = [term for term in cells.all_terms if len(term) == 1]
    if isinstance(terms, Iterable) and not isinstance(terms, str):
        given = [set(_parse(cells, term)) for term in terms]
        return [t for t in cells.all_terms if t in main or any(set(t) <= each for each in given)]
    rule = as_option("main" if terms == "main effects" else terms, "terms", _RULES)
    start = cells.all_terms if rule in ("saturated", "backward") else main
    if rule in ("saturated", "main"):
        return start
    *_, (chosen, _) = search(cells, start, add=rule != "backward", drop=rule != "forward")
    return sorted(chosen, key=len)


def _parse(cells: Cells, term: Any) -> list[int]:
    names = term if isinstance(term, tuple | list) else [term]
    if isinstance(term, str) and term not in cells.names:
        names = term.split(":")
    for name in names:
        if name not in cells.names:
            raise ValueError(
                f"The term {term!r} names {name!r}, which is not the method or a factor. "
                f"Join names from {list(cells.names)} with a colon, or put them in a tuple."
            )
    return [cells.names.index(name) for name in names]


def search(
    cells: Cells, start: Sequence[Term], add: bool, drop: bool
) -> Iterator[tuple[list[Term], float]]:
    """Make the best single change until none lowers AIC. Give each model met, with its AIC.

    Main effects always stay.
    """
    n, root = cells.y.size, np.sqrt(cells.counts)
    within = np.sum((cells.y - cells.means[cells.of_row]) ** 2)
    block = cache(lambda term: root[:, None] * cells.columns(term))

    @cache
    def aic(terms: frozenset[Term]) -> float:
        x = np.hstack([block(term) for term in sorted({(), *terms})])
        beta, _, rank, _ = np.linalg.lstsq(x, root * cells.means)
        if rank < x.shape[1] or rank >= n:
            return np.inf
        rss = within + np.sum((root * cells.means - x @ beta) ** 2)
        return n * np.log(max(rss / n, 1e-28)) + 2 * rank

    terms = list(start)
    yield terms, aic(frozenset(terms))
    while np.isfinite(aic(frozenset(terms))):
        # Marginality: an interaction comes only after all its parts, and leaves before any of them.
        parts = {part for term in terms for part in combinations(term, len(term) - 1)}
        moves = [
            [t for t in terms if t != old]
            for old in terms
            if drop and len(old) > 1 and old not in parts
        ]
        moves += [
            [*terms, new]
            for new in cells.all_terms
            if add and new not in terms and set(combinations(new, len(new) - 1)) <= set(terms)
        ]
        best = min(moves, key=lambda move: aic(frozenset(move)), default=terms)
        if aic(frozenset(best)) >= aic(frozenset(terms)) - 1e-7:
            break
        terms = best
        yield terms, aic(frozenset(terms))
