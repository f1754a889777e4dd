"""Read numbers from files as people save them: CSV, TSV, plain text and xlsx.

`read_series` returns one column as an array, and `read_table` returns a whole table. Neither
guesses in silence: if a file can be read in two ways, a `FileError` says which argument to add.
"""

from course.data._options import FileError, FileWarning
from course.data._read import read_series, read_table

__all__ = ["FileError", "FileWarning", "read_series", "read_table"]
