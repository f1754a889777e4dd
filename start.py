"""Set the course up and open it. This file needs nothing but Python.

python start.py [JupyterLab options]   open the course
python start.py export WHAT --out DIR  make slides, a book, or a course for nbgrader
python start.py test [pytest options]  run ruff, mypy, pytest and nbval
python start.py benchmark [names]      measure the speed targets

The environment goes in .venv, and your notebooks in my-course (or in the folder that the
variable COURSE_FOLDER names).
"""

from __future__ import annotations  # lets an old Python get as far as the message in main

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENV = ROOT / ".venv"
PYTHON = ENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENV / "course-installed.txt"  # written last, so only a finished install has one

# Run inside the environment. pip writes a package's RECORD last, so a missing one means that
# pip was stopped there. Every file of an intact package's top level must exist, too.
INTACT = """
import pathlib, sys, sysconfig
site = pathlib.Path(sysconfig.get_path("purelib"))
assert sys.version_info >= (3, 11) and (site / "pip" / "__main__.py").exists()
for info in site.glob("*.dist-info"):
    for line in (info / "RECORD").read_text(encoding="utf-8").splitlines():
        name = line.partition(",")[0]
        if name.count("/") <= 1 and name.endswith("/__init__.py"):
            assert (site / name).exists()
print(*sorted(info.name for info in site.glob("*.dist-info")))
"""


def run(*command: str | Path, folder: Path | None = None) -> int:
    return subprocess.call([str(part) for part in command], cwd=folder)


def installed_packages() -> set[str] | None:
    """The packages in the environment, or None if it is missing or damaged."""
    try:
        probe = subprocess.run([str(PYTHON), "-I", "-c", INTACT], capture_output=True, text=True)
    except OSError:
        return None
    return set(probe.stdout.split()) if probe.returncode == 0 else None


def set_up(extra: str) -> None:
    """Make sure that the environment holds the course, with the given extra if there is one."""
    recipe = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    place = hashlib.sha256(os.fsencode(ROOT)).hexdigest()  # an environment cannot be moved
    wanted = {f"recipe:{recipe}", f"place:{place}", *([f"extra:{extra}"] if extra else [])}
    stamp = set(STAMP.read_text(encoding="utf-8").split()) if STAMP.exists() else set()
    packages = installed_packages()
    intact = packages is not None and all(w in packages for w in stamp if ":" not in w)
    if intact and wanted <= stamp:
        return

    moved = any(word.startswith("place:") and word not in wanted for word in stamp)
    if packages is None or moved:
        print(f"[1/2] Making a fresh Python environment in {ENV}", flush=True)
        shutil.rmtree(ENV, ignore_errors=True)
        if run(sys.executable, "-m", "venv", ENV):
            sys.exit(
                "Python could not make an environment; its reason is above. On Debian or Ubuntu, "
                "install the package python3-venv. Then run this again."
            )
    else:
        print(f"[1/2] Bringing the environment in {ENV} up to date", flush=True)
        STAMP.unlink(missing_ok=True)
    print("[2/2] Installing the course. The first time takes a few minutes.", flush=True)
    target = f".[{extra}]" if extra else "."
    if run(
        PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-e", target, folder=ROOT
    ):
        sys.exit(
            "The install stopped; pip's reason is above. Check your internet connection and free "
            "disk space, then run this again: it carries on from where it stopped."
        )
    if intact and not moved and f"recipe:{recipe}" in stamp:  # earlier extras are still there
        wanted |= {word for word in stamp if word.startswith("extra:")}
    STAMP.write_text("\n".join([*wanted, *(installed_packages() or ())]), encoding="utf-8")


def test(options: list[str]) -> int:
    steps = {
        "ruff check": ["ruff", "check"],
        "ruff format": ["ruff", "format", "--check"],
        "mypy": ["mypy"],
        "pytest": ["pytest", "-n", "auto", *options],
        "nbval": ["pytest", "--nbval", "--nbval-current-env", "lectures", "labs"],
    }
    failed = []
    for name, command in steps.items():
        print(f"\n== {name}", flush=True)
        if run(PYTHON, "-m", *command, folder=ROOT):
            failed.append(name)
    print(f"\nFailed: {', '.join(failed)}" if failed else "\nEvery step passed.")
    return 1 if failed else 0


def open_course(options: list[str]) -> int:
    folder = os.environ.get("COURSE_FOLDER") or str(ROOT / "my-course")
    command = [str(PYTHON), "-P", "-m", "course", "start", folder, "--", *options]
    if os.name != "nt":
        sys.stdout.flush()
        os.execv(PYTHON, command)  # signals then reach the course directly
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is JupyterLab's to answer
    return run(*command)


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit(
            f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
            "Install a newer Python, and run start.py with that one."
        )
    word = arguments[0] if arguments else ""
    if word in ("-h", "--help"):
        print(__doc__)
        return 0
    for name in "PYTHONHOME", "PYTHONPATH":  # they would bring in another Python's packages
        os.environ.pop(name, None)
    set_up({"test": "test", "benchmark": "test", "export": "export,grading"}.get(word, ""))
    if word == "export":
        return run(PYTHON, "-P", "-m", "course", *arguments)
    if word == "test":
        return test(arguments[1:])
    if word == "benchmark":
        return run(PYTHON, "-m", "tests.benchmarks", *arguments[1:], folder=ROOT)
    return open_course(arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run the same command to carry on.")
