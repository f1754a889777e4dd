"""The arguments that settle how a file is read, and the errors that ask for them."""

import re
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from course._core.inputs import as_integer, as_option


class FileError(ValueError):
    """A file cannot be read, or can be read in two ways.

    The first argument is the message. Each further argument is a pair of an option and a value
    that would settle the question. See chapter 04.

    Examples
    --------
    >>> from course import data
    >>> print(data.FileError("Two columns hold numbers.", ("column", "wait"), ("column", "size")))
    Two columns hold numbers. Pass column='wait' or column='size'.
    """

    def __str__(self) -> str:
        return self._with_remedies([f"{name}={value!r}" for name, value in self.args[1:]])

    def _for_command_line(self) -> str:
        """Return the same message, with flags in place of Python's arguments."""
        return self._with_remedies([flag(name, value) for name, value in self.args[1:]])

    def _with_remedies(self, remedies: list[str]) -> str:
        return f"{self.args[0]} Pass {' or '.join(remedies)}." if remedies else self.args[0]


def flag(name: str, value: Any) -> str:
    """Write an option as it is typed in a terminal. Double quotes work in Windows too."""
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    text = {" ": "space", "\t": "tab"}.get(value, str(value))
    return f"--{name} {text}" if re.fullmatch(r"[\w.-]+", text) else f'--{name} "{text}"'


class FileWarning(UserWarning):
    """A file was read, but something in it may not be what you expect.

    For example, its dates run backwards, or it looks like an event log. See chapter 04.

    Examples
    --------
    Once you have checked the file, you can turn these warnings off while you read it.

    >>> import warnings
    >>> from course import data
    >>> with warnings.catch_warnings(action="ignore", category=data.FileWarning):
    ...     warnings.warn("The dates run backwards.", data.FileWarning)
    """


class Arguments(TypedDict, total=False):
    """The options that both readers take, for type checkers and editors."""

    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    header: bool | None
    skip: int
    footer: int | None


@dataclass(frozen=True)
class Options:
    """The options, after checking. An option that is None is worked out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    header: bool | None = None
    skip: int = 0
    footer: int | None = None


def as_options(arguments: Arguments) -> Options:
    """Check the options that a user gave."""
    known = list(Arguments.__annotations__)
    for name in arguments:
        if name not in known:
            raise ValueError(f"There is no option {name!r}. The options are: {', '.join(known)}.")
    options = Options(**arguments)
    as_option(options.decimal, "decimal", (None, ".", ","))
    as_option(options.delimiter, "delimiter", (None, ",", ";", "\t", "|", " "))
    if not isinstance(options.header, bool | None):
        raise ValueError("header must be True or False. To leave out lines above it, use skip.")
    as_integer(options.skip, "skip", low=0)
    as_integer(options.footer or 0, "footer", low=0)
    return options
