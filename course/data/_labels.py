"""Labels that look like numbers, such as the versions 3.1 and 3.10, and must stay text."""

import re
from collections import Counter
from collections.abc import Iterable

from course._core.warnings import warn
from course.data._cells import rough_value
from course.data._columns import Column
from course.data._options import FileWarning
from course.data._spans import joined

_FEW_LEVELS = 20
_MOST_LEVELS = 2000
_NAMES_OF_LABELS = "methods?|version|id|label|name|model|code|variant|policy|algorithm|scenario"


def must_stay_text(column: Column, are_labels: bool | None) -> bool:
    """Whether a column that can be read as numbers would lose something by it."""
    if all(map(str.isdecimal, column.sample)) and any(map(_has_leading_zero, column.sample)):
        return True
    if not are_labels and len(set(column.cells[: 2 * _MOST_LEVELS])) > _MOST_LEVELS:
        return False
    if re.fullmatch(r"(?:0\n|[1-9]\d*+\n)*+", joined(column.cells) + "\n"):
        return False  # Plain whole numbers are kept exactly.

    # The levels of a factor are few, or else they occur about equally often.
    counts = Counter(column.cells)
    del counts[""]
    is_balanced = max(counts.values()) <= 2 * min(counts.values())
    are_repeated = 2 * len(counts) <= len(column.cells)
    are_few = len(counts) <= _FEW_LEVELS
    is_known = are_labels or column.is_called(_NAMES_OF_LABELS)
    is_factor = is_known or (are_repeated and (are_few or is_balanced))

    # "none" can be a level, as in a penalty of none, 0.1 or 1. Python's None is a missing value.
    has_none = any(cell.lower() in ("none", "null") for cell in counts)
    if has_none and is_factor and (is_known or is_balanced or "none" in counts):
        return True

    pair = _same_number_twice(counts)
    if is_factor:
        has_version_ten = any(re.fullmatch(r"[1-9]\d*\.[1-9]0", cell) for cell in counts)
        has_version_nine = any(re.fullmatch(r"[1-9]\d*\.[1-9]", cell) for cell in counts)
        is_mistyped = pair and not (is_balanced or is_known) and counts[pair[1]] == 1
        return (bool(pair) and not is_mistyped) or (has_version_ten and has_version_nine)
    if pair and not re.fullmatch(r"-?\d+([.,]0*)?", pair[0]):  # 2 and 2.0 are surely the same.
        warn(
            f"Column {column.name!r} has both {pair[0]!r} and {pair[1]!r}, which were read as the "
            f"same number. If they are different labels, pass labels=[{column.name!r}].",
            FileWarning,
        )
    return False


def _has_leading_zero(cell: str) -> bool:
    return len(cell) > 1 and cell.startswith("0")


def _same_number_twice(cells: Iterable[str]) -> tuple[str, str] | None:
    """Among different cells, find two that would become the same float, such as 3.1 and 3.10."""
    spellings: dict[float, str] = {}
    for cell in cells:
        if not re.fullmatch(r"-0[.,]?0*", cell):  # Rounding a measurement can leave -0.0.
            first = spellings.setdefault(rough_value(cell), cell)
            if first != cell:
                return str(first), str(cell)
    return None
