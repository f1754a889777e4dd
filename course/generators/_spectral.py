"""The spectral test: the widest gap between the hyperplanes that hold an LCG's points."""

from dataclasses import dataclass
from math import exp, log

from course._core.inputs import as_integer
from course._core.report import Layout, Report
from course.generators._lattice import shortest_vector
from course.generators._recurrence import as_parameters

# Hermite's constant to the power of the dimension. It is known for these dimensions.
_HERMITE = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3, 7: 64, 8: 256}
_MAX_BITS = 512


@dataclass(frozen=True, repr=False)
class SpectralTest(Report):
    """The worst family of parallel hyperplanes for one multiplier in one dimension.

    Attributes
    ----------
    vector : tuple of int
        A shortest nonzero s with s[0] + s[1] a + s[2] a**2 + ... divisible by m. It is normal to
        the hyperplanes. Its last nonzero entry is positive.
    """

    a: int
    m: int
    vector: tuple[int, ...]

    @property
    def dim(self) -> int:
        """How many successive values make a point."""
        return len(self.vector)

    @property
    def nu_squared(self) -> int:
        """The squared length of ``vector``, exactly."""
        return sum(s * s for s in self.vector)

    @property
    def spacing(self) -> float:
        """The distance 1 / nu between neighbouring hyperplanes. Smaller is better."""
        return self.nu_squared**-0.5

    @property
    def merit(self) -> float:
        """nu as a share of the most that any lattice of m points could reach. Larger is better."""
        log_best = (log(_HERMITE[self.dim]) / 2 + log(self.m)) / self.dim
        return exp(log(self.nu_squared) / 2 - log_best)

    def _layout(self) -> Layout:
        rows = [
            ("shortest vector", str(self.vector)),
            ("nu squared", f"{self.nu_squared:,}"),
            ("spacing", f"{self.spacing:.3g}"),
            ("merit (1 is ideal)", f"{self.merit:.3g}"),
        ]
        return Layout(f"Spectral test of a = {self.a}, m = {self.m} in {self.dim} dimensions", rows)


def spectral_test(a: int, m: int, dim: int) -> SpectralTest:
    """Find the widest gap between hyperplanes that cover all points (u[n], ..., u[n+dim-1]).

    Parameters
    ----------
    a, m : int
        Multiplier and modulus, the modulus up to 2**512. The increment only shifts the points.
    dim : int
        From 2 to 8.

    Notes
    -----
    The test looks at the points of all m states together. For c = 0 and m a power of 2, one cycle
    holds at most a quarter of them, and tables often test ``a % (m // 4)`` with ``m // 4`` instead.

    Examples
    --------
    >>> spectral_test(a=65539, m=2**31, dim=3).vector
    (9, -6, 1)
    """
    a, _, m = as_parameters(a, 0, m)
    dim = as_integer(dim, "dim", low=2, high=max(_HERMITE))
    if m > 2**_MAX_BITS:
        raise ValueError(
            f"The spectral test takes too long for a modulus of {m.bit_length()} bits. "
            f"Use one up to 2**{_MAX_BITS}."
        )
    basis = [[int(i == j) for j in range(dim)] for i in range(dim)]
    for i, row in enumerate(basis):
        row[0] = -pow(a, i, m) if i else m
    vector = shortest_vector(basis)
    sign = 1 if next(s for s in reversed(vector) if s) > 0 else -1
    return SpectralTest(a, m, tuple(sign * s for s in vector))
