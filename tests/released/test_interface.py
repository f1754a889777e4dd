"""A program written against the release still finds every name, argument, flag and check id."""

import pytest

from tests.released import interface
from tests.released.record import read

POSITIONAL = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"
VARIABLE = "VAR_POSITIONAL", "VAR_KEYWORD"


@pytest.fixture(scope="module")
def today():
    return interface.names()


@pytest.mark.parametrize("part", interface.PARTS)
def test_every_released_call_is_still_accepted(part, today):
    for name, released in read("names.json").items():
        if name.startswith(f"{part}."):
            assert name in today
            assert set(released.get("bases", ())) <= set(today[name].get("bases", ())), name
            if "arguments" in released:
                assert_accepts(name, today[name]["arguments"], released["arguments"])


def assert_accepts(name, arguments, released):
    now = {
        argument: (place, kind, default)
        for place, (argument, kind, default) in enumerate(arguments)
    }
    for place, (argument, kind, default) in enumerate(released):
        if kind in VARIABLE:
            assert kind in [each[1] for each in arguments], name
            continue
        assert argument in now, (name, argument)
        if kind in POSITIONAL:
            assert now[argument][:2] == (place, kind), (name, argument)
        if default is not None:
            assert now[argument][2] == default, (name, argument)
    for argument in now.keys() - {each[0] for each in released}:
        _, kind, default = now[argument]
        assert default is not None or kind in VARIABLE, f"{name} now requires {argument}"


def test_every_released_flag_is_still_accepted():
    today, released = interface.flags(), read("flags.json")
    for flag, then in released.items():
        now = today[flag]
        assert (now["nargs"], now["default"]) == (then["nargs"], then["default"]), flag
        assert now["required"] <= then["required"], flag
        assert not now["choices"] or set(then["choices"]) <= set(now["choices"]), flag
    commands = {flag.split()[0] for flag in released}
    for flag in today.keys() - released.keys():
        assert flag.split()[0] not in commands or not today[flag]["required"], flag


def test_every_released_exercise_keeps_its_id_and_its_arguments():
    assert read("check_ids.json").items() <= interface.check_ids().items()
