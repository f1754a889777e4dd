"""Cells held as positions in the text of a file, which is what makes a large file fast to read.

Making a Python string for each of a million cells takes longer than all the rest of the work.
So a cell becomes a string only when it is asked for, and whole columns are handled by NumPy.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Going through the whole file for each of very many columns would take quadratic time.
_MOST_BYTES_FOR_EACH_KEPT = 50


@dataclass(frozen=True, eq=False)
class Spans(Sequence[str]):
    """A sequence of cells. Cell ``i`` is the UTF-8 text ``content[starts[i] : ends[i]]``."""

    content: bytes
    starts: NDArray[np.intp]
    ends: NDArray[np.intp]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Any) -> Any:
        """Return one cell, or a list of cells for a slice."""
        if isinstance(which, slice):
            spans = zip(self.starts[which].tolist(), self.ends[which].tolist(), strict=True)
            return [self.content[start:end].decode() for start, end in spans]
        return self.content[self.starts[which] : self.ends[which]].decode()

    def __iter__(self) -> Iterator[str]:
        return iter(self.text.split("\n"))

    @cached_property
    def text(self) -> str:
        """The cells, one to a line."""
        sizes = self.ends - self.starts + 1  # Each cell is copied with the byte after it.
        gaps = self.starts - np.concatenate([[0], self.ends[:-1] + 1])
        if gaps.min() < 0 or len(self.content) > _MOST_BYTES_FOR_EACH_KEPT * sizes.sum():
            return "\n".join(self[:])

        # The same, by masking the whole file. The byte after each cell becomes a line break.
        lengths = np.column_stack([gaps, sizes]).ravel()
        is_kept = np.repeat(np.tile([False, True], len(self)), lengths)
        copied = np.frombuffer(self.content, dtype=np.uint8)[: len(is_kept)][is_kept]
        copied[np.cumsum(sizes) - 1] = ord("\n")
        return str(copied[:-1].data, "utf-8")


def picked(cells: Sequence[str], indices: NDArray[np.intp]) -> Sequence[str]:
    """Return the cells at these indices. The index -1 gives an empty cell."""
    if not isinstance(cells, Spans):
        return [cells[i] if i >= 0 else "" for i in indices.tolist()]
    starts = cells.starts[indices]
    return Spans(cells.content, starts, np.where(indices >= 0, cells.ends[indices], starts))


def first_bytes(cells: Sequence[str]) -> NDArray[np.uint8]:
    """Return the first byte of each cell, or 0 for an empty cell."""
    if not isinstance(cells, Spans):
        return np.array([cell[0].encode()[0] if cell else 0 for cell in cells], dtype=np.uint8)
    firsts = np.frombuffer(cells.content, dtype=np.uint8)[cells.starts]
    firsts[cells.starts == cells.ends] = 0
    return firsts
