"""start.py's decisions, on a real environment. Only the download is replaced."""

import importlib.util
import os
import shutil
import subprocess
import sys

import pytest

from tests.repository import ROOT


def load(folder):
    spec = importlib.util.spec_from_file_location("start", folder / "start.py")
    start = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(start)
    start.calls, start.offline = [], False

    def run(*command, folder=None):
        start.calls.append(command[2])
        if command[2] == "venv":
            subprocess.run([sys.executable, "-m", "venv", "--without-pip", start.ENV], check=True)
            (start.site,) = start.ENV.glob("[Ll]ib/**/site-packages")
            install("pip")
        elif not start.offline:
            install("thing")
        return int(start.offline and command[2] == "pip")

    def install(name):
        for file in "__init__.py", "__main__.py":
            (start.site / name).mkdir(exist_ok=True)
            (start.site / name / file).touch()
        (start.site / f"{name}-1.dist-info").mkdir(exist_ok=True)
        (start.site / f"{name}-1.dist-info/RECORD").write_text(f"{name}/__init__.py,,\n")

    start.run = run
    return start


def steps(start, extra=""):
    start.calls.clear()
    start.set_up(extra)
    return start.calls


@pytest.fixture
def start(tmp_path):
    folder = tmp_path / "a course"
    folder.mkdir()
    for name in "start.py", "pyproject.toml":
        shutil.copy(ROOT / name, folder)
    start = load(folder)
    assert steps(start) == ["venv", "pip"]
    return start


def test_a_second_run_installs_nothing(start):
    assert steps(start) == []
    assert steps(start, "test") == ["pip"]
    assert steps(start, "export,grading") == ["pip"]
    assert steps(start, "test") == steps(start, "export,grading") == steps(start) == []


def test_a_failed_install_is_explained_and_then_finished(start):
    (start.ROOT / "pyproject.toml").write_text("# new dependencies")
    start.offline = True
    with pytest.raises(SystemExit, match="run this again"):
        steps(start)
    start.offline = False
    assert steps(start) == ["pip"]


@pytest.mark.parametrize(
    "lost", ["thing-1.dist-info/RECORD", "thing/__init__.py", "pip/__main__.py"]
)
def test_a_half_written_package_means_a_fresh_environment(start, lost):
    (start.site / lost).unlink()
    assert steps(start) == ["venv", "pip"]


def test_a_removed_package_comes_back(start):
    shutil.rmtree(start.site / "thing-1.dist-info")
    assert steps(start) == ["pip"]


def test_a_lost_python_or_a_moved_folder_means_a_fresh_environment(start, tmp_path):
    start.PYTHON.unlink()
    assert steps(start) == ["venv", "pip"]
    assert steps(load(start.ROOT.rename(tmp_path / "옮긴 폴더"))) == ["venv", "pip"]


def test_an_old_python_is_told_so(start, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.11 or later"):
        patch.setattr(sys, "version_info", (3, 9, 0))
        start.main([])


def test_an_export_installs_its_tools_and_passes_its_options_on(start, monkeypatch):
    commands = []
    monkeypatch.setattr(start, "set_up", commands.append)
    monkeypatch.setattr(start, "run", lambda *words: commands.append(words[3:]))
    monkeypatch.setattr(os, "environ", dict(os.environ))
    start.main(["export", "book", "--out", "my book"])
    assert commands == ["export,grading", ("course", "export", "book", "--out", "my book")]


def test_the_path_file_works_in_a_folder_with_any_name(tmp_path):
    folder = tmp_path / "확률 café"
    folder.mkdir()
    for name in "start.py", "pyproject.toml":
        shutil.copy(ROOT / name, folder)
    (folder / "found_here.py").touch()
    start = load(folder)
    steps(start)
    path_file = start.site / "_editable_impl_stochastic_simulation_course.pth"
    path_file.write_text(str(folder), encoding="utf-8")  # as pip leaves it
    start.make_path_file_relative()
    assert path_file.read_bytes().isascii()
    subprocess.run([start.PYTHON, "-I", "-c", "import found_here"], check=True)


@pytest.mark.parametrize("quick", [False, True])
def test_a_quick_run_leaves_out_the_slow_tests_and_the_notebooks(start, quick, monkeypatch):
    commands = []

    def run(*words, folder):
        commands.append(" ".join(words[2:]))
        return int(words[2] == "mypy")

    monkeypatch.setattr(start, "run", run)
    assert start.test(["--quick", "-x"] if quick else ["-x"]) == 1
    assert commands[:3] == ["ruff check", "ruff format --check", "mypy"]
    assert commands[3].endswith(" -x") and "--quick" not in commands[3]
    assert ("not slow" in commands[3]) == quick
    assert any("--nbval" in command for command in commands) != quick
