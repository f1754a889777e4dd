"""``course test``: put a file of supposed uniform random numbers to the battery of tests."""

import argparse
import math
import re
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from course.cli import _reading

if TYPE_CHECKING:
    from course.data._series import Reading

_LARGEST_BELOW_ONE = math.nextafter(1, 0)
# If the modulus is right, the chance that 30 states all lie in its lower half is 2**-30.
_ENOUGH_STATES = 30


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    summary = "test whether the numbers in a file are uniform and independent"
    add = _reading.add_command(commands, "test", run, summary).add_argument
    add("--column", metavar="NAME", help="a name, a position from 0, or * for all")
    add(
        "--modulus",
        type=_modulus,
        metavar="M",
        help="the file holds a generator's integer states, from 0 to M - 1; M may be written as "
        "2147483647 or as 2**31-1",
    )


def _modulus(text: str) -> int:
    """Read a whole number, or a power such as 2**31-1 or 2^64."""
    power = re.fullmatch(r"(\d{1,3})(?:\*\*|\^)(\d{1,4})([+-]\d+)?", text.replace(" ", ""))
    modulus = 0
    if power:
        modulus = int(power[1]) ** int(power[2]) + int(power[3] or 0)
    elif text.isdecimal():
        modulus = int(text)
    if not 2 <= modulus < 10**4000:  # Python refuses to print a much longer number.
        raise argparse.ArgumentTypeError(
            f"give a whole number of at least 2, such as 2147483647 or 2**31-1, and not {text!r}"
        )
    return modulus


def run(options: argparse.Namespace) -> None:
    """Print the battery's verdicts on the numbers in the file."""
    from course import randomness
    from course.cli._account import read_series

    reading = read_series(options, as_floats=options.modulus is None)
    if options.modulus is None:
        _require_uniforms(reading, options.file.name)
        print(randomness.battery(reading.values))
    else:
        states = _states(reading, options.modulus, options.file.name)
        print(randomness.battery(_uniforms_from(states, options.modulus)))


def _require_uniforms(reading: "Reading", file: str) -> None:
    """Refuse a value outside [0, 1], and suggest --modulus if the values could be states."""
    u = reading.values
    is_outside = (u < 0) | (u > 1)
    if not is_outside.any():
        return
    if (u == u.round()).all():
        remedy = (
            "All the values are whole numbers. If they are a generator's states, give its modulus "
            "with --modulus M, and each state will be divided by M."
        )
    else:
        remedy = "If they come from another distribution, apply its distribution function first."
    where = reading.column.where(reading.kept[is_outside.argmax()])
    raise ValueError(
        f"{file}: {where}, but uniform random numbers lie between 0 and 1. The number of values "
        f"outside that interval is {is_outside.sum():,} of {u.size:,}. {remedy}"
    )


def _states(reading: "Reading", modulus: int, file: str) -> list[int]:
    """Read the states from their text, because a float keeps only about 16 digits."""
    states = []
    rounded = []
    for i in reading.kept.tolist():
        state = Decimal(reading.numbers.texts[i])
        fault = ""
        if state != state.to_integral_value():
            fault = "a state must be a whole number. For numbers from 0 to 1, leave out --modulus"
        elif state < 0:
            fault = "a state cannot be negative. Save the states as unsigned integers"
        elif state >= modulus:
            fault = f"a state must be less than the modulus, {modulus}. Check --modulus"
        if fault:
            raise ValueError(f"{file}: {reading.column.where(i)}, but {fault}.")
        states.append(int(state))
        # 1.23457E+09 has lost its last four digits. With 15 or more, a float would lose as many.
        _, digits, exponent = state.as_tuple()
        if int(exponent) > 0 and len(digits) < 15:
            rounded.append(i)

    if len(rounded) > len(states) / 10:  # R writes an exact 100000 as 1e+05, so allow a few.
        raise ValueError(
            f"{file}: {reading.column.where(rounded[0])}, so the states were rounded when they "
            "were saved. Save them again with all their digits."
        )
    return states


def _uniforms_from(states: list[int], modulus: int) -> list[float]:
    """Divide each state by the modulus, and say so."""
    from course._core.report import counted

    # Python divides integers of any size exactly, and then rounds once, to the nearest float.
    u = [state / modulus for state in states]
    print(f"Each state was divided by the modulus, {modulus}.")
    if 1.0 in u:
        print(
            f"For {counted(u.count(1.0), 'state')}, the result would round to 1, so the largest "
            "float below 1 was used."
        )
    if len(states) >= _ENOUGH_STATES and 2 * max(states) < modulus:
        print(
            f"The largest state, {max(states)}, is less than half of the modulus. Check --modulus."
        )
    print()
    return [min(value, _LARGEST_BELOW_ONE) for value in u]
