"""Seeded calls give the release's results, and the release's pickles of those results open."""

import pickle
import zipfile

import pytest

from tests.released import examples
from tests.released.record import STORED, read

RELEASED = read("results.json")
# These attributes hold sentences for a person, and their wording may improve.
WORDING = {"about", "cautions", "reason", "statement"}


def assert_holds(now, released, where):
    """Today's result may have more attributes, but those of the release are unchanged."""
    if isinstance(released, dict):
        for key in released:
            assert key in now, f"{where} has lost {key}"
            if key not in WORDING:
                assert_holds(now[key], released[key], f"{where}.{key}")
    elif isinstance(released, list):
        assert len(now) == len(released), where
        for each, expected in zip(now, released, strict=True):
            assert_holds(each, expected, where)
    elif isinstance(released, float):
        # Numerical slopes and optimisers magnify the rounding, which differs between machines.
        assert now == pytest.approx(released, rel=1e-6, abs=1e-9, nan_ok=True), where
    else:
        assert now == released, where


@pytest.mark.parametrize("name", RELEASED)
def test_a_seeded_result_is_as_released(name):
    assert_holds(examples.view(examples.result_of(name)), RELEASED[name], name)


@pytest.mark.parametrize("name", examples.PICKLED)
def test_a_released_pickle_opens_whole(name):
    with zipfile.ZipFile(STORED / "pickles.zip") as archive:
        result = pickle.loads(archive.read(name))
    assert repr(result)
    again = pickle.loads(pickle.dumps(result))
    assert_holds(examples.view(result), RELEASED[name], name)
    assert_holds(examples.view(again), RELEASED[name], name)
