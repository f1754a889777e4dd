"""The spectral test, which finds the widest gap between the planes that hold an LCG's points."""

from dataclasses import dataclass
from fractions import Fraction
from math import exp, log

from course._core.inputs import as_integer
from course._core.report import Layout, Report
from course.generators._lattice import dot, shortened_basis, shortest_combination
from course.generators._recurrence import as_parameters

# Hermite's constant gamma for t dimensions, raised to the power t.
_HERMITE_POWER = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3, 7: 64, 8: 256}
_MOST_BITS = 512


@dataclass(frozen=True, repr=False)
class SpectralTest(Report):
    """The most widely spaced planes that hold an LCG's points, as found by ``spectral_test``.

    See chapter 02.

    Attributes
    ----------
    a, m : int
        The multiplier and the modulus.
    vector : tuple of int
        A shortest nonzero vector s for which m divides ``s[0] + s[1] * a + s[2] * a**2 + ...``.
        It is at right angles to the planes, and its length is called nu. Its last nonzero entry
        is positive.

    Examples
    --------
    >>> from course import generators
    >>> result = generators.spectral_test(a=12, m=101, dim=2)
    >>> result.nu_squared, round(result.spacing, 3), round(result.merit, 3)
    (89, 0.106, 0.874)
    """

    a: int
    m: int
    vector: tuple[int, ...]

    @property
    def dim(self) -> int:
        """The number t of successive values that make one point."""
        return len(self.vector)

    @property
    def nu_squared(self) -> int:
        """The exact squared length of ``vector``."""
        return sum(s * s for s in self.vector)

    @property
    def spacing(self) -> float:
        """The distance 1 / nu between neighbouring planes. A smaller distance is better."""
        return self.nu_squared**-0.5

    @property
    def merit(self) -> float:
        """The ratio of nu to the largest nu that any lattice of m points can have. 1 is ideal."""
        # That bound is sqrt(gamma) * m**(1/t). Logarithms keep a huge m from overflowing.
        log_bound = (log(_HERMITE_POWER[self.dim]) / 2 + log(self.m)) / self.dim
        return exp(log(self.nu_squared) / 2 - log_bound)

    def _layout(self) -> Layout:
        rows = [
            ("shortest vector", str(self.vector)),
            ("nu squared", f"{self.nu_squared:,}"),
            ("spacing", f"{self.spacing:.3g}"),
            ("merit (1 is ideal)", f"{self.merit:.3g}"),
        ]
        return Layout(f"Spectral test of a = {self.a}, m = {self.m} in {self.dim} dimensions", rows)


def spectral_test(a: int, m: int, dim: int) -> SpectralTest:
    """Find the widest gap between parallel planes that hold all the points of an LCG.

    A point is made of t successive uniforms. Suppose that a vector s of t integers satisfies::

        s[0] + s[1] * a + ... + s[t-1] * a**(t-1) = 0   (mod m)

    Then all the points lie on parallel planes at right angles to s, and neighbouring planes are
    1 / length(s) apart. The test finds the shortest such s other than zero, because that vector
    gives the widest gap. Its length is called nu, and a large nu is good. See chapter 02.

    Parameters
    ----------
    a : int
        The multiplier. The increment c is not needed, since it only shifts all the points.
    m : int
        The modulus, up to 2**512.
    dim : int
        The dimension t, from 2 to 8.

    Returns
    -------
    SpectralTest
        The shortest ``vector``, with its ``nu_squared``, the ``spacing`` and the ``merit``.

    Notes
    -----
    The test looks at the points from all m states together. If c is 0 and m is a power of 2, one
    cycle holds at most a quarter of those states. Printed tables therefore often test the
    multiplier ``a % (m // 4)`` with the modulus ``m // 4`` instead.

    Examples
    --------
    >>> from course import generators
    >>> generators.spectral_test(a=12, m=101, dim=2).vector
    (5, 8)

    RANDU's very short vector in three dimensions puts all its triples on 15 planes.

    >>> generators.spectral_test(a=65539, m=2**31, dim=3).vector
    (9, -6, 1)
    """
    a, _, m = as_parameters(a, 0, m)
    t = as_integer(dim, "dim", low=2, high=max(_HERMITE_POWER))
    if m > 2**_MOST_BITS:
        raise ValueError(
            f"The spectral test takes too long for a modulus of {m.bit_length()} bits. "
            f"Use a modulus up to 2**{_MOST_BITS}."
        )

    # Every solution s is a sum of whole multiples of these t solutions, which form a basis:
    # (m, 0, 0, ...), (-a, 1, 0, ...), (-a**2, 0, 1, ...), and so on.
    basis = [[0] * t for _ in range(t)]
    basis[0][0] = m
    for i in range(1, t):
        basis[i][0] = -pow(a, i, m)
        basis[i][i] = 1

    if t == 2:
        # Gauss's method. Subtract from the other vector the whole multiple of s that leaves it
        # shortest. If it is then shorter than s, swap the two vectors and repeat.
        s, other = basis
        while True:
            multiple = round(Fraction(dot(other, s), dot(s, s)))
            other = [other[0] - multiple * s[0], other[1] - multiple * s[1]]
            if dot(other, other) >= dot(s, s):
                break
            s, other = other, s
    else:
        # In more dimensions, subtracting multiples (the LLL method) gives a short basis, but it
        # can miss the shortest vector. So we then try every combination that could be shorter.
        basis, mu, heights = shortened_basis(basis)
        s = shortest_combination(basis, mu, heights)

    # The vectors s and -s give the same planes. Report the one whose last nonzero entry is > 0.
    nonzero = [entry for entry in s if entry != 0]
    if nonzero[-1] < 0:
        s = [-entry for entry in s]
    return SpectralTest(a, m, tuple(s))
