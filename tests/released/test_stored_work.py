"""Checkpoints and working folders that the release wrote are taken up whole."""

import copy
import json
import shutil

import pandas as pd
import pytest

from course import studies
from course._classroom import workspace
from tests.released.record import STORED
from tests.released.saved_studies import STUDIES

LAB = "labs/09_bootstrapping_dependent_data.ipynb"


@pytest.mark.filterwarnings("ignore::course.studies.StudyWarning")
@pytest.mark.parametrize("name", STUDIES)
def test_a_released_checkpoint_resumes(name, tmp_path):
    path = shutil.copy(STORED / f"{name}.jsonl", tmp_path)
    for replications in 4, 6, 7:
        resumed = studies.run(
            **copy.deepcopy(STUDIES[name]),
            replications=replications,
            checkpoint=path,
            progress=False,
        )
        fresh = studies.run(
            **copy.deepcopy(STUDIES[name]), replications=replications, progress=False
        )
        pd.testing.assert_frame_equal(resumed, fresh)


def test_the_saved_rows_are_used_and_not_made_again(tmp_path):
    path = shutil.copy(STORED / "two_methods.jsonl", tmp_path)
    study = STUDIES["two_methods"] | {"simulate": lambda rng, n, law: 1 / 0}
    table = studies.run(
        **study, replications=4, checkpoint=path, trust_checkpoint=True, progress=False
    )
    lines = (STORED / "two_methods.jsonl").read_text(encoding="utf-8").splitlines()[1:]
    assert list(table.y) == [row["y"] for line in lines for row in json.loads(line)["rows"]]


@pytest.mark.parametrize("edit", [b"", b" "], ids=["untouched", "edited"])
def test_a_released_working_folder_is_updated_without_loss(edit, tmp_path):
    folder, newer = tmp_path / "mine", tmp_path / "newer"
    content = (STORED / "lab09.json").read_bytes() + edit
    for place, text in (folder, content), (newer, b"a newer lab"):
        (place / "labs").mkdir(parents=True)
        (place / LAB).write_bytes(text)
    shutil.copyfile(STORED / "course-files.json", folder / workspace.RECORD)
    workspace.update(folder, newer)
    assert (folder / LAB).read_bytes() == (content if edit else b"a newer lab")
    assert (folder / LAB).with_suffix(".new.ipynb").exists() == bool(edit)
