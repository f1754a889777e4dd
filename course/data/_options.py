"""The arguments that settle how a file is read, and the errors that ask for them."""

import shlex
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from course._core.inputs import as_integer, as_option


class FileError(ValueError):
    """A file cannot be read, or can be read in two ways.

    The arguments after the message are (name, value) pairs, any one of which would settle it.
    """

    def __str__(self) -> str:
        return self._sentence([f"{name}={value!r}" for name, value in self.args[1:]])

    def _for_command_line(self) -> str:
        def flag(name: str, value: Any) -> str:
            if isinstance(value, bool):
                return f"--{name}" if value else f"--no-{name}"
            return f"--{name} {shlex.quote(str(value))}"

        return self._sentence([flag(*remedy) for remedy in self.args[1:]])

    def _sentence(self, remedies: list[str]) -> str:
        return self.args[0] + (f" Pass {' or '.join(remedies)}." if remedies else "")


class FileWarning(UserWarning):
    """A file was read, but something in it deserves a look."""


class Arguments(TypedDict, total=False):
    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    header: bool | None
    skip: int
    footer: int | None


@dataclass(frozen=True)
class Options:
    """The arguments, checked. None means: work it out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    header: bool | None = None
    skip: int = 0
    footer: int | None = None

    def __post_init__(self) -> None:
        as_option(self.decimal, "decimal", (None, ".", ","))
        as_option(self.delimiter, "delimiter", (None, ",", ";", "\t", "|", " "))
        if not isinstance(self.header, bool | None):
            raise ValueError("header must be True or False. To pass over lines above it, use skip.")
        as_integer(self.skip, "skip", low=0)
        as_integer(self.footer or 0, "footer", low=0)
