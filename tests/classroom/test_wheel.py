import os
import subprocess
import sys

import pytest

from tests.repository import LABS, LECTURES, ROOT

pytestmark = pytest.mark.slow


def test_an_installed_wheel_hands_out_the_lectures_and_student_labs(tmp_path):
    site, folder = tmp_path / "site", tmp_path / "확률 simulation"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    ]
    subprocess.run([*pip, "--target", site, ROOT], check=True, capture_output=True)
    first = site / "course/_notebooks/lectures" / LECTURES[0].name
    first.write_text("from the wheel")

    environment = os.environ | {"PYTHONPATH": str(site), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "course", "start", folder, "--no-launch"]
    subprocess.run(command, check=True, cwd=tmp_path, env=environment)

    copied = {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*.ipynb")}
    expected = {p.relative_to(ROOT): p.read_bytes() for p in [*LECTURES, *LABS]}
    assert copied == expected | {LECTURES[0].relative_to(ROOT): b"from the wheel"}
