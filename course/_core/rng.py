"""What the argument ``rng=`` means everywhere in the library.

It may be None, a seed, a NumPy Generator, or any object that has a method ``random(size)``.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import numpy as np

from course._core.inputs import Floats, as_integer, as_uniforms


class Source(Protocol):
    def random(self, size: int, /) -> Any: ...


RNG: TypeAlias = int | np.random.SeedSequence | Source | None
Draw: TypeAlias = Callable[[int], Floats]


def uniforms(rng: RNG) -> Draw:
    """Return a function that draws n uniforms strictly between 0 and 1.

    Logarithms and quantiles are infinite at 0 and 1, so such a value is moved just inside the
    interval. It is not skipped, so the k-th uniform is always the source's k-th value.
    """
    source = _as_source(rng)

    def draw(n: int) -> Floats:
        try:
            drawn = source.random(n)
        except TypeError as error:
            raise ValueError(
                f"rng.random({n}) failed ({error}). It must take a size and return that many "
                "uniforms, as np.random.default_rng(1) and generators.MINSTD(1) do."
            ) from error
        if np.shape(drawn) != (n,):
            raise ValueError(
                f"rng.random({n}) gave shape {np.shape(drawn)}. Make it return {n} numbers."
            )
        if n > 0 and not isinstance(source, np.random.Generator):
            drawn = as_uniforms(drawn, f"rng.random({n})")
        return np.asarray(drawn).clip(2.0**-54, 1 - 2.0**-53)

    return draw


def _as_source(rng: Any) -> Source:
    if hasattr(rng, "random"):
        return rng
    if rng is None or isinstance(rng, np.random.SeedSequence | np.random.BitGenerator):
        return np.random.default_rng(rng)
    if callable(rng):
        raise ValueError(
            "rng has no .random method. If it is a function that makes a generator, call it "
            "first, as in RANDU(seed=1)."
        )
    return np.random.default_rng(as_integer(rng, "A seed given as rng", low=0))
