"""Where the course's notebooks are."""

from pathlib import Path


def notebook_root() -> Path:
    """The folder that holds lectures/ and labs/: inside the package, or the repository's top."""
    package = Path(__file__).resolve().parents[1]
    return package / "_notebooks" if (package / "_notebooks").is_dir() else package.parent


def notebooks_in(folder: Path) -> list[Path]:
    """The chapter notebooks directly in a folder, in the order of the course."""
    return sorted(folder.glob("[0-9][0-9]_*.ipynb"))
