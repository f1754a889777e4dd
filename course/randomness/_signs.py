"""Turn a series into the signs, plus or minus, whose runs are counted. True stands for plus."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, as_number, as_option, as_series
from course._core.rng import RNG
from course._core.series import require_variation, safely
from course._core.ties import compare_with_threshold, rounding_allowance, rounding_bound
from course.randomness._result import VALUES_FOR_SEED, repeatable_uniforms

Signs: TypeAlias = NDArray[np.bool_]

_AVERAGES: dict[str, Any] = {"median": np.median, "mean": np.mean}


def as_measurements(x: Any, at_least: int) -> tuple[Floats, int]:
    """Return a series that is not constant, and the origin from which its values are measured.

    The origin is 0, except for integers that are too large for floats to tell them apart.
    """
    values = as_series(x, at_least=at_least)
    origin = 0
    if abs(values[0]) > 2**52 and np.asarray(x).dtype.kind != "f":
        exact = np.array([int(value) for value in x], dtype=object)
        if 0 < exact.max() - exact.min() < 2**52:
            origin = exact.min()
            values = (exact - origin).astype(float)
    if values[0] == values[-1]:  # Otherwise the series clearly varies.
        require_variation(values)
    return values, origin


def symbols_as_numbers(x: Any) -> Any:
    """Turn two symbols, as in "HTTH", into 1 and 0. Return anything else unchanged."""
    is_sequence = isinstance(x, list | tuple) or getattr(x, "ndim", 0) == 1
    if is_sequence and all(isinstance(s, str) and len(s) == 1 for s in x):
        x = "".join(x)
    if not isinstance(x, str):
        return x
    symbols = [s for s in x.upper() if not s.isspace() and s != ","]
    kinds = sorted(set(symbols))
    if len(kinds) > 2:
        raise ValueError(
            "A string must use two symbols, such as H and T, but this one has "
            f"{' '.join(kinds[:8])}."
        )
    # Heads and + count as above. Of any other two symbols, the later in the alphabet does.
    plus = next((s for s in "H+" if s in kinds), max(kinds, default=""))
    return [s == plus for s in symbols]


def above_and_equal(x: Floats, origin: int, threshold: Any) -> tuple[float, Signs, Signs]:
    """Return the threshold as a number, which values lie above it, and which equal it."""
    if not isinstance(threshold, str):
        number = as_number(threshold, "threshold")
        from_origin = float(int(threshold) - origin) if origin else number
        return number, *compare_with_threshold(x, from_origin)

    average = _AVERAGES[as_option(threshold, "threshold", tuple(_AVERAGES))]
    centre = safely(average, x)
    is_above, is_equal = compare_with_threshold(x, centre, average)

    # In a series with only two different values, the median is usually one of them, and nothing
    # lies on one side of it. The threshold is then put half-way between the two values.
    if not is_above.any() or np.all(is_above | is_equal):
        others = x[~is_equal]
        _, others_are_alike = compare_with_threshold(x, float(others[0]))
        if np.all(is_equal | others_are_alike):
            centre = float(centre / 2 + others[0] / 2)
            is_above = is_above if is_above.any() else is_equal
            is_equal = np.zeros_like(is_equal)
    return origin + centre, is_above, is_equal


def break_ties(is_up: Signs, x: Floats, rng: RNG) -> tuple[Signs, int]:
    """Put equal neighbours in a random order. Return the new signs, and the number of ties."""
    with np.errstate(over="ignore"):  # A difference that overflows is not a tie.
        # Sorting is slow, so only the first values are searched for signs of rounding error.
        first = np.sort(x[:VALUES_FOR_SEED])
        gaps = first[1:] - first[:-1]
        if np.count_nonzero(gaps) > np.count_nonzero(gaps > rounding_bound(first)):
            # Values that differ only by rounding form a group. Give each the number of its group.
            distinct = np.unique(x)
            starts_group = np.diff(distinct) > rounding_allowance(distinct)
            if not starts_group.all():
                x = np.searchsorted(distinct[1:][starts_group], x, side="right").astype(float)

    is_tied = x[1:] == x[:-1]
    ties = int(np.count_nonzero(is_tied))
    if ties > 0:
        # Give each value a random key, and order equal values by their keys. Tossing a coin for
        # each tie would be wrong, because three values in random order turn 2 times in 3.
        keys = repeatable_uniforms(rng, x)(x.size)
        is_up = np.where(is_tied, keys[1:] > keys[:-1], is_up)
    return is_up, ties


def note_on_neighbours(ties: int) -> str:
    """Return the sentence that reports the ties that were broken, if there were any."""
    return f"Pairs of equal neighbours, which were put in a random order: {ties:,}." if ties else ""
