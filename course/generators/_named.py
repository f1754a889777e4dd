"""Well-known choices of (a, c, m)."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NoReturn

from course.generators._lcg import LCG


@dataclass(frozen=True)
class NamedLCG:
    """The constants of a well-known LCG. Call it with a seed to get a new generator.

    The default seed is 1. See chapter 01.

    Attributes
    ----------
    name : str
        The name by which the generator is known.
    a, c, m : int
        The multiplier, the increment and the modulus.
    about : str
        A few words on where the generator was used.

    Examples
    --------
    >>> from course import generators
    >>> generators.RANDU.a
    65539
    >>> generators.RANDU(seed=1).states(2).tolist()
    [65539, 393225]
    """

    name: str
    a: int
    c: int
    m: int
    about: str

    def __call__(self, seed: int = 1) -> LCG:
        """Return a new generator with these constants, which starts from ``seed``."""
        return LCG(self.a, self.c, self.m, seed)

    def __getattr__(self, name: str) -> NoReturn:
        """Explain the common mistake of drawing from the constants, and not from a generator."""
        if name in ("random", "states", "jump"):
            raise AttributeError(f"{self.name} needs a seed first: {self.name}(seed=1).{name}(...)")
        raise AttributeError(f"A NamedLCG has no attribute {name!r}.")


LEHMER = NamedLCG("LEHMER", 23, 0, 10**8 + 1, "Lehmer's original generator")
RANDU = NamedLCG("RANDU", 65539, 0, 2**31, "IBM's library routine of the 1960s")
MINSTD = NamedLCG("MINSTD", 16807, 0, 2**31 - 1, "Park and Miller's minimal standard")
MINSTD2 = NamedLCG("MINSTD2", 48271, 0, 2**31 - 1, "the minimal standard, revised")
ANSI_C = NamedLCG("ANSI_C", 1103515245, 12345, 2**31, "the state of the C standard's sample rand")
DRAND48 = NamedLCG("DRAND48", 25214903917, 11, 2**48, "the state of Unix's drand48")
MMIX = NamedLCG("MMIX", 6364136223846793005, 1442695040888963407, 2**64, "Knuth's, for MMIX")

NAMED: Mapping[str, NamedLCG] = MappingProxyType(
    {g.name: g for g in (LEHMER, RANDU, MINSTD, MINSTD2, ANSI_C, DRAND48, MMIX)}
)
