"""Where the course's notebooks are, and how a file is replaced safely."""

import os
from collections.abc import Iterable
from pathlib import Path


def notebook_root() -> Path:
    """The folder that holds lectures/ and labs/: inside the package, or the repository's top."""
    package = Path(__file__).resolve().parents[1]
    return package / "_notebooks" if (package / "_notebooks").is_dir() else package.parent


def notebooks_in(folder: Path) -> list[Path]:
    """The chapter notebooks directly in a folder, in the order of the course."""
    return sorted(folder.glob("[0-9][0-9]_*.ipynb"))


def write_whole(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Write a file so that an interruption leaves the old content or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
