"""A shortest vector of a lattice of integer vectors, found in exact arithmetic.

Both steps describe a basis by its Gram-Schmidt vectors. The i-th of these is the part of basis
vector i that is at right angles to all the earlier ones. ``heights[i]`` is its squared length, and
``mu[k][i]`` is how many times it is contained in basis vector k.
"""

from fractions import Fraction
from typing import TypeAlias

Vector: TypeAlias = list[int]
Coefficients: TypeAlias = list[list[Fraction]]


def dot(u: Vector, v: Vector) -> int:
    """Return the dot product of two vectors."""
    return sum(x * y for x, y in zip(u, v, strict=True))


def shortened_basis(basis: list[Vector]) -> tuple[list[Vector], Coefficients, list[Fraction]]:
    """Return a basis of short vectors for the same lattice, with its ``mu`` and ``heights``.

    This is the method of Lenstra, Lenstra and Lovasz (LLL), which extends Gauss's method to more
    than two dimensions.
    """
    basis = list(basis)
    mu, heights = _gram_schmidt(basis)
    k = 1
    while k < len(basis):
        # Shorten vector k by subtracting the best whole multiple of each earlier vector.
        for j in reversed(range(k)):
            multiple = round(mu[k][j])
            if multiple != 0:
                basis[k] = [x - multiple * y for x, y in zip(basis[k], basis[j], strict=True)]
                mu[k] = [x - multiple * y for x, y in zip(mu[k], mu[j], strict=True)]

        # Swap vectors k - 1 and k if that would make the earlier height clearly smaller.
        overlap = mu[k][k - 1]
        new_height = heights[k] + overlap**2 * heights[k - 1]
        if new_height >= Fraction(3, 4) * heights[k - 1]:
            k += 1
            continue
        basis[k - 1], basis[k] = basis[k], basis[k - 1]

        # The swap changes only two Gram-Schmidt vectors, so updating is faster than recomputing.
        mu[k - 1][: k - 1], mu[k][: k - 1] = mu[k][: k - 1], mu[k - 1][: k - 1]
        mu[k][k - 1] = overlap * heights[k - 1] / new_height
        heights[k] *= heights[k - 1] / new_height
        heights[k - 1] = new_height
        for row in mu[k + 1 :]:
            old = row[k]
            row[k] = row[k - 1] - overlap * old
            row[k - 1] = old + mu[k][k - 1] * row[k]
        k = max(k - 1, 1)
    return basis, mu, heights


def _gram_schmidt(basis: list[Vector]) -> tuple[Coefficients, list[Fraction]]:
    """Return ``mu`` and ``heights`` for a basis."""
    mu = [[Fraction(0)] * len(basis) for _ in basis]
    heights: list[Fraction] = []
    for i in range(len(basis)):
        for j in range(i + 1):
            explained = sum(mu[i][k] * mu[j][k] * heights[k] for k in range(j))
            remainder = Fraction(dot(basis[i], basis[j])) - explained
            if j == i:
                heights.append(remainder)
            mu[i][j] = remainder / heights[j]
    return mu, heights


def shortest_combination(basis: list[Vector], mu: Coefficients, heights: list[Fraction]) -> Vector:
    """Return a shortest nonzero sum of whole multiples of the basis vectors.

    This is Fincke and Pohst's search. It chooses the multiples one at a time, from the last to
    the first. Each choice can only add to the squared length, so a choice is abandoned as soon as
    it cannot beat the best vector so far.
    """
    n = len(basis)
    multiples = [0] * n
    best = basis[0]
    best_length = heights[0]  # Every length here is a squared length.

    def choose_multiple(i: int, length_so_far: Fraction) -> None:
        nonlocal best, best_length
        if i < 0:
            if length_so_far > 0:
                best = [dot(multiples, list(column)) for column in zip(*basis, strict=True)]
                best_length = length_so_far
            return
        # The multiple that would add nothing is `ideal`. Try whole numbers on each side of it.
        ideal = -sum((mu[j][i] * multiples[j] for j in range(i + 1, n)), Fraction(0))
        for multiple, direction in (round(ideal), 1), (round(ideal) - 1, -1):
            while True:
                length = length_so_far + (multiple - ideal) ** 2 * heights[i]
                if length >= best_length:
                    break
                multiples[i] = multiple
                choose_multiple(i - 1, length)
                multiple += direction

    choose_multiple(n - 1, Fraction(0))
    return best
