import pytest


@pytest.fixture
def file(tmp_path):
    """Return a function that saves text or bytes as a file, and gives its path."""

    def write(content):
        path = tmp_path / "my data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
