"""Turn a series into the signs, plus or minus, whose runs are counted. True stands for plus."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import as_number, as_option
from course._core.rng import RNG
from course._core.series import safely
from course._core.ties import compare_with_threshold
from course.randomness._result import repeatable_uniforms
from course.randomness._ties import Measurements, with_ties_made_exact

Signs: TypeAlias = NDArray[np.bool_]

_AVERAGES: dict[str, Any] = {"median": np.median, "mean": np.mean}


def symbols_as_numbers(x: Any) -> Any:
    """Turn two symbols, as in "HTTH", into 1 and 0. Return anything else unchanged."""
    if isinstance(x, list | tuple) and all(isinstance(s, str) and len(s) == 1 for s in x):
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


def above_and_equal(x: Measurements, threshold: Any) -> tuple[float, Signs, Signs]:
    """Return the threshold as a number, which values lie above it, and which equal it."""
    if not isinstance(threshold, str):
        number = as_number(threshold, "threshold")
        from_origin = float(int(threshold) - x.origin) if x.origin else number
        return number, *compare_with_threshold(x.values, from_origin)

    average = _AVERAGES[as_option(threshold, "threshold", tuple(_AVERAGES))]
    centre = safely(average, x.values)
    is_above, is_equal = compare_with_threshold(x.values, centre, average)

    # In a series with only two different values, the median is usually one of them, and nothing
    # lies on one side of it. The threshold is then put half-way between the two values.
    if not is_above.any() or np.all(is_above | is_equal):
        others = x.values[~is_equal]
        _, others_are_alike = compare_with_threshold(x.values, float(others[0]))
        if np.all(is_equal | others_are_alike):
            centre = float(centre / 2 + others[0] / 2)
            is_above = is_above if is_above.any() else is_equal
            is_equal = np.zeros_like(is_equal)
    return x.origin + centre, is_above, is_equal


def steps_up(x: Measurements, rng: RNG) -> tuple[Signs, int]:
    """Return whether each step of a series goes up, and the number of ties that were broken."""
    values = with_ties_made_exact(x)
    is_up = values[1:] > values[:-1]
    is_tied = values[1:] == values[:-1]
    ties = int(np.count_nonzero(is_tied))
    if ties > 0:
        # Give each value a random key, and order equal values by their keys. Tossing a coin for
        # each tie would be wrong, because three values in random order turn 2 times in 3.
        keys = repeatable_uniforms(rng, values)(values.size)
        is_up = np.where(is_tied, keys[1:] > keys[:-1], is_up)
    return is_up, ties


def note_on_neighbours(ties: int) -> str:
    """Return the sentence that reports the ties that ``steps_up`` broke, if there were any."""
    return f"Pairs of equal neighbours, which were put in a random order: {ties:,}." if ties else ""
