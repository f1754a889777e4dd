"""The rows of a file, stored so that a million of them can be handled quickly."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from course.data._spans import picked

# The layout is judged on a corner of the file, so that judging takes a bounded time.
SAMPLE_ROWS = 200
SAMPLE_COLUMNS = 60


class Row(NamedTuple):
    """The cells on one line of a file. Lines are counted from 1, as an editor counts them."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Rows:
    """Rows of cells, all held in one flat sequence.

    Row ``i`` is ``cells[starts[i] : starts[i] + widths[i]]``, and stands on line ``lines[i]``.
    """

    cells: Sequence[str]
    starts: NDArray[np.intp]
    widths: NDArray[np.intp]
    lines: NDArray[np.intp]

    @classmethod
    def from_list(cls, rows: Sequence[Row]) -> Self:
        """Gather separate rows."""
        cells = [cell for row in rows for cell in row.cells]
        widths = np.array([len(row.cells) for row in rows], dtype=np.intp)
        lines = np.array([row.line for row in rows], dtype=np.intp)
        return cls(cells, np.cumsum(widths) - widths, widths, lines)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: slice | NDArray[Any]) -> Self:
        """Select some of the rows, by a slice or a mask."""
        return type(self)(self.cells, self.starts[which], self.widths[which], self.lines[which])

    def row(self, i: int) -> Row:
        """Return one row."""
        start = self.starts[i]
        return Row(int(self.lines[i]), list(self.cells[start : start + self.widths[i]]))

    def sample(self) -> list[Row]:
        """Return the first rows."""
        return [self.row(i) for i in range(min(SAMPLE_ROWS, len(self)))]

    def column(self, j: int) -> Sequence[str]:
        """Return cell ``j`` of every row. A row that is too short gives an empty cell."""
        return picked(self.cells, np.where(j < self.widths, self.starts + j, -1))


@dataclass(frozen=True)
class Sheet:
    """The rows of a text file or a worksheet. ``text`` holds a text file's first lines."""

    rows: Rows
    delimiter: str | None = None
    text: list[str] = field(default_factory=list)
    name: str = ""  # of the worksheet
    is_printed_list: bool = False


def padded(cells: list[str], width: int) -> list[str]:
    """Cut a row to this width, or fill it up with empty cells."""
    return cells[:width] + [""] * (width - len(cells))
