"""A checkpoint's digest covers the attributes of the library's objects that a study names.

These digests are in released checkpoints. A new attribute would make those refuse to resume.
"""

import pytest

from course import bootstrap, generators, processes, variates
from course.studies._fingerprint import fingerprint

TRACE = [(7 * i * i + 3 * i) % 23 - 11 for i in range(60)]
RELEASED = {
    "ec510e2727e625fc": lambda: bootstrap.IID(TRACE),
    "4e536adf3a115538": lambda: bootstrap.MovingBlock(TRACE, 4),
    "adb2486e75c7c12c": lambda: bootstrap.CircularBlock(TRACE, 4),
    "fc9195cedc9c5c17": lambda: bootstrap.Stationary(TRACE, 4),
    "a061838e11157558": lambda: bootstrap.Threshold(TRACE, 0.5),
    "6e5982e93bdff27a": lambda: bootstrap.ThresholdRuns(TRACE, 0.5),
    "fb6c95778e368438": lambda: generators.LCG(5, 3, 8, seed=3),
    "723a9f0cbad6369b": lambda: generators.MRG32k3a(),
    "32fa11273e673b2a": lambda: processes.ARMA([0.5], [0.25]),
    "43a1bbc3d761427a": lambda: processes.Queue(0.5),
    "96f1c50f1169bad3": lambda: processes.Tandem(),
    "7ecfddab4a00d60c": lambda: processes.TimeShared(),
    "a4b31c7cd34c02d2": lambda: variates.Alias([0.25, 0.75], rng=1),
}


@pytest.mark.filterwarnings("ignore::course.bootstrap.BootstrapWarning")
@pytest.mark.parametrize("digest", RELEASED)
def test_an_objects_digest_is_as_released(digest):
    assert fingerprint(RELEASED[digest]()) == digest
