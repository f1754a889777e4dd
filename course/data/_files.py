"""From a path to its bytes, within the limit on size."""

from pathlib import Path

from course.data._options import FileError

LIMIT = 64 * 10**6  # bytes; for a workbook, unpacked
SAVE_AS = "Save it as CSV or xlsx."


def load(path: Path) -> bytes:
    """Return the content of a file, or say why it cannot be opened."""
    try:
        if not path.is_file():
            fault = "not a plain file" if path.exists() else "not there"
            raise FileError(f"It is {fault}. Check its name. The current folder is {Path.cwd()}.")
        require_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        reason = f"It cannot be opened ({error.strerror}). Close it in other programs, or copy it."
        raise FileError(reason) from None


def require_size(size: int, state: str = "") -> None:
    """Refuse a file that would take too much memory to read."""
    if size > LIMIT:
        raise FileError(
            f"It holds {size / 1e6:,.0f} MB{state}, and the limit is {LIMIT // 10**6} MB. Save "
            "only the columns that you need as CSV, or load it with pandas and pass the array."
        )
