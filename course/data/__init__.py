"""Read numbers from files as people save them: CSV, TSV, plain text and xlsx."""

from course.data._options import FileError, FileWarning
from course.data._read import read_series, read_table

__all__ = ["FileError", "FileWarning", "read_series", "read_table"]
