import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from course._classroom import workspace
from course.cli import main

LAB, NEW = "labs/01_a.ipynb", "labs/01_a.new.ipynb"


class Desk:
    def __init__(self, root):
        self.source, self.folder = root / "course", root / "내 수업 folder"
        (self.source / "labs").mkdir(parents=True)

    def release(self, text):
        (self.source / LAB).write_text(text)
        return workspace.update(self.folder, self.source)

    def files(self):
        found = self.folder.rglob("*.ipynb")
        return {p.relative_to(self.folder).as_posix(): p.read_text() for p in found}


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    assert desk.release("v1") == ["Copied 1 notebook."]
    return desk


def test_an_untouched_file_is_refreshed(desk):
    assert desk.release("v1") == []
    assert desk.release("v2") == [f"Updated {LAB}."]
    assert desk.files() == {LAB: "v2"}


def test_a_changed_file_gets_the_new_one_beside_it_once(desk):
    (desk.folder / LAB).write_text("mine")
    assert desk.release("v1") == []
    assert "01_a.new.ipynb" in desk.release("v2")[0]
    desk.release("v3")
    assert desk.files() == {LAB: "mine", NEW: "v3"}
    (desk.folder / NEW).unlink()
    desk.release("v3")
    assert desk.files() == {LAB: "mine"}


def test_work_in_the_new_copy_is_safe_too(desk):
    (desk.folder / LAB).write_text("mine")
    desk.release("v2")
    (desk.folder / NEW).write_text("also mine")
    desk.release("v3")
    assert desk.files() == {LAB: "mine", NEW: "also mine", "labs/01_a.new2.ipynb": "v3"}


@pytest.mark.parametrize("record", ["", "[]", '{"format": 1, "files": 3}'])
def test_a_damaged_record_overwrites_nothing(desk, record):
    (desk.folder / workspace.RECORD).write_text(record)
    desk.release("v2")
    assert desk.files() == {LAB: "v1", NEW: "v2"}


def test_a_record_in_the_first_format_is_read(desk):
    digest = "3bfc269594ef649228e9a74bab00f042efc91d5acc6fbee31a382e80d42388fe"
    (desk.folder / workspace.RECORD).write_text(
        f'{{"format": 1, "files": {{"{LAB}": "{digest}"}}}}'
    )
    assert desk.release("v2") == [f"Updated {LAB}."]


def test_a_link_is_left_alone(desk, tmp_path):
    (desk.folder / LAB).rename(tmp_path / "elsewhere")
    with suppress(OSError):
        (desk.folder / LAB).symlink_to(tmp_path / "elsewhere")
    if not (desk.folder / LAB).is_symlink():
        pytest.skip("this account cannot make links")
    desk.release("v2")
    assert desk.files() == {LAB: "v1", NEW: "v2"}


@given(st.lists(st.tuples(st.sampled_from(["release", "edit", "forget"]), st.integers(0, 3))))
def test_no_history_loses_a_students_work(events):
    with tempfile.TemporaryDirectory() as root:
        desk, written = Desk(Path(root)), {}
        desk.release("v0")
        for i, (event, k) in enumerate(events):
            names = sorted(desk.files())
            if event == "edit":
                name = names[k % len(names)]
                written[name] = f"work {i}"
                (desk.folder / name).write_text(written[name])
            elif event == "forget":
                (desk.folder / workspace.RECORD).unlink(missing_ok=True)
            else:
                desk.release(f"v{k}")
            assert written.items() <= desk.files().items()


def test_refusals(desk):
    with pytest.raises(ValueError, match="course's own notebooks"):
        workspace.update(desk.source, desk.source)
    with pytest.raises(ValueError, match="is a file"):
        workspace.update(desk.folder / LAB, desk.source)
    (desk.folder / workspace.RECORD).write_text('{"format": 2, "files": {}}')
    with pytest.raises(ValueError, match="newer release"):
        desk.release("v2")


def test_starting_inside_a_working_folder_makes_no_second_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["start", "--no-launch"]) == 0
    monkeypatch.chdir(tmp_path / "my-course/labs")
    assert main(["start", "--no-launch"]) == 0
    assert {p.name for p in tmp_path.rglob("*") if p.is_dir()} == {"my-course", "labs", "lectures"}
    assert len(list(tmp_path.rglob(workspace.RECORD))) == 1
