"""Write the files in stored/. They are evidence of commit 00ee4bd, so only that commit may do it.

Check that commit out in another folder, copy tests/released into it, and run there:

    python -m tests.released.record
"""

import json
import pickle
import shutil
import tempfile
import warnings
import zipfile
from pathlib import Path

from course import studies
from course._classroom import workspace
from tests.released import examples, interface
from tests.released.saved_studies import STUDIES

STORED = Path(__file__).with_name("stored")


def write(name, entries):
    """Write a dictionary as JSON, with one entry to a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    (STORED / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def read(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


def main():
    warnings.simplefilter("ignore")
    write("names.json", interface.names())
    write("flags.json", interface.flags())
    write("check_ids.json", interface.check_ids())
    write(
        "results.json",
        {name: examples.view(examples.result_of(name)) for name in examples.EXAMPLES},
    )
    with zipfile.ZipFile(STORED / "pickles.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in examples.PICKLED:
            archive.writestr(name, pickle.dumps(examples.result_of(name)))
    for name, study in STUDIES.items():
        studies.run(**study, replications=4, checkpoint=STORED / f"{name}.jsonl", progress=False)
    with tempfile.TemporaryDirectory() as folder:
        workspace.update(Path(folder))
        shutil.copyfile(Path(folder, workspace.RECORD), STORED / "course-files.json")
        # The tests need one notebook whose bytes match the record.
        shutil.copyfile(
            Path(folder, "labs", "09_bootstrapping_dependent_data.ipynb"), STORED / "lab09.json"
        )


if __name__ == "__main__":
    main()
