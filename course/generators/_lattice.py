"""A shortest vector of an integer lattice, in exact arithmetic."""

from fractions import Fraction
from typing import TypeAlias

Vector: TypeAlias = list[int]


def shortest_vector(basis: list[Vector]) -> Vector:
    """Return a shortest nonzero integer combination of the rows, which must be independent.

    The basis is first made nearly orthogonal. Then every combination that could still beat the
    best so far is tried, last coefficient first (Fincke and Pohst's enumeration).
    """
    basis, mu, heights = _reduce(basis)
    n = len(basis)
    weights = [0] * n
    best, best_length = basis[0], heights[0]

    def search(i: int, length: Fraction) -> None:
        nonlocal best, best_length
        if i < 0:
            if length:
                best = [_dot(weights, list(column)) for column in zip(*basis, strict=True)]
                best_length = length
            return
        centre = -sum((mu[j][i] * weights[j] for j in range(i + 1, n)), Fraction(0))
        for weight, direction in (round(centre), 1), (round(centre) - 1, -1):
            while (longer := length + (weight - centre) ** 2 * heights[i]) < best_length:
                weights[i] = weight
                search(i - 1, longer)
                weight += direction

    search(n - 1, Fraction(0))
    return best


def _dot(u: Vector, v: Vector) -> int:
    return sum(x * y for x, y in zip(u, v, strict=True))


def _reduce(basis: list[Vector]) -> tuple[list[Vector], list[list[Fraction]], list[Fraction]]:
    """Lenstra, Lenstra and Lovász's reduction.

    Returns the new basis, its Gram-Schmidt coefficients, and the squared lengths of its
    Gram-Schmidt vectors.
    """
    b, n = list(basis), len(basis)
    mu = [[Fraction(0)] * n for _ in range(n)]
    heights: list[Fraction] = []
    for i in range(n):
        for j in range(i + 1):
            left = Fraction(_dot(b[i], b[j])) - sum(
                mu[i][k] * mu[j][k] * heights[k] for k in range(j)
            )
            if j == i:
                heights.append(left)
            mu[i][j] = left / heights[j]

    k = 1
    while k < n:
        for j in reversed(range(k)):
            if q := round(mu[k][j]):
                b[k] = [x - q * y for x, y in zip(b[k], b[j], strict=True)]
                mu[k] = [x - q * y for x, y in zip(mu[k], mu[j], strict=True)]
        lean = mu[k][k - 1]
        swapped = heights[k] + lean**2 * heights[k - 1]
        if swapped >= Fraction(3, 4) * heights[k - 1]:
            k += 1
            continue
        b[k - 1], b[k] = b[k], b[k - 1]
        mu[k - 1][: k - 1], mu[k][: k - 1] = mu[k][: k - 1], mu[k - 1][: k - 1]
        mu[k][k - 1] = lean * heights[k - 1] / swapped
        heights[k - 1], heights[k] = swapped, heights[k - 1] * heights[k] / swapped
        for row in mu[k + 1 :]:
            row[k - 1], row[k] = row[k], row[k - 1] - lean * row[k]
            row[k - 1] += mu[k][k - 1] * row[k]
        k = max(k - 1, 1)
    return b, mu, heights
