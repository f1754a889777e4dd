"""A column of cells, and what its name suggests about it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from course.data._cells import counts_up, is_label, is_missing, is_truth_value, quoted
from course.data._rows import SAMPLE_ROWS
from course.data._spans import Spans

CALENDAR_NAMES = {"date", "datetime", "timestamp", "year", "datum", "날짜", "일자", "연도"}


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a file, as text. Cell ``i`` stands on line ``lines[i]``.

    A column with no name in the file is named by its position. Under a header of several rows,
    ``other_names`` holds the names in each of those rows. A series that is not really a column,
    such as a row, has a ``description`` that says what it is.
    """

    name: str
    cells: Sequence[str]
    lines: NDArray[np.intp]
    is_named: bool = True
    other_names: tuple[str, ...] = ()
    description: str = ""

    @property
    def text(self) -> str:
        """The cells, one to a line, so that one search can look through them all."""
        return self.cells.text if isinstance(self.cells, Spans) else "\n".join(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        """Some cells that are not missing, from all parts of the column."""
        step = len(self.cells) // SAMPLE_ROWS + 1
        filled = [cell for cell in self.cells[::step] if not is_missing(cell)]
        return filled or [cell for cell in self.cells if not is_missing(cell)][:SAMPLE_ROWS]

    def holds(self, is_of_kind: Callable[[str], bool]) -> bool:
        """Whether at least half of the sample is of this kind."""
        return 2 * sum(map(is_of_kind, self.sample)) >= len(self.sample) > 0

    def holds_truth_values(self) -> bool:
        """Whether the column holds TRUE and FALSE, or the like."""
        return bool(self.sample) and all(map(is_truth_value, self.sample))

    def is_called(self, words: str) -> bool:
        """Whether the name has one of these words, which are separated by ``|``."""
        return has_word(self.name, words)

    def is_index(self) -> bool:
        """Whether the column is named as a date or an identifier, or counts the rows."""
        if self.name.casefold() in CALENDAR_NAMES or self.is_called("id"):
            return True
        if self.cells[0] not in ("0", "1"):
            return False
        count = len(self.cells)
        while is_label(self.cells[count - 1]):
            count -= 1  # A summary, such as "Average", may follow the row numbers.
        ends_rightly = self.cells[count - 1] == str(int(self.cells[0]) + count - 1)
        return count > 2 and ends_rightly and counts_up(self.cells[: min(count, SAMPLE_ROWS)])

    def where(self, i: int) -> str:
        """Begin a sentence about cell ``i``."""
        return f"Line {self.lines[i]} has {quoted(self.cells[i])} in column {self.name!r}"


def has_word(name: str, words: str) -> bool:
    """Whether a name such as "QueueLength" or "queue_length" has a word that fits the pattern."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", name).casefold()
    return any(re.fullmatch(words, word) for word in spaced.split())
