"""Gilks and Wild's adaptive rejection sampling."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats
from course._core.rng import RNG
from course.ars._envelope import Envelope
from course.ars._sampler import Sampler
from course.ars._shape import bends
from course.variates import EnvelopeError


class ARS(Sampler):
    """Independent draws from a log-concave target: tangents lie above it, and chords below.

    The target is probed at about 150 points, from very near its mode to very far, and refused on
    any sign that it is not log-concave. **No finite probe can find every distant mode.** A narrow
    one between the probes is missed, and the sample then lacks it without any warning.

    Parameters
    ----------
    target : Target
    start : sequence of float, optional
        The first support points. More are added if these give no finite envelope.
    rng : optional
        Each trial takes two uniforms: the candidate's, then the height's.
    domain : (low, high), optional
        In place of the target's own. Every sampler takes it.
    tangents : bool
        If false, use no slopes. Gilks's derivative-free envelope extends the neighbouring chords.
    check : bool
        If false, test neither the target nor the envelope. The draws may then be wrong.

    Examples
    --------
    >>> from course.ars import Target
    >>> normal = Target(lambda x: -x * x / 2, derivative=lambda x: -x)
    >>> ARS(normal, start=[-1, 1]).envelope.upper([-1, 0, 1]).tolist()
    [-0.5, 0.5, -0.5]
    """

    _REMEDY = (
        "ARS needs a log-concave target. For exact draws use ESARS, CCARS or GARS, and for a "
        "Markov chain ARMS or IA2RMS."
    )

    def __init__(
        self,
        target: Any,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        domain: tuple[float, float] | None = None,
        tangents: bool = True,
        check: bool = True,
    ) -> None:
        self._tangents = tangents
        super().__init__(target, start, rng, check, domain)

    def _prepare(self, start: Floats) -> Floats:
        x, y = self._survey.x, self._survey.y
        if self._check and np.count_nonzero(convex := bends(x, y, self._survey.noise) > 0):
            where = float(x[1:-1][convex][y[1:-1][convex].argmax()])
            message = f"The log-density bends upwards near x = {where:.4g}. {self._REMEDY}"
            raise EnvelopeError(message, where)
        if start.size >= (1 if self._tangents else 3):
            return start
        left, right = self._survey.shoulders()
        own = np.array([left, (left + right) / 2, right])
        return np.union1d(start, own) if start.size else own

    def _cover(self) -> Envelope:
        knots = self._knots
        above = knots.tangents() if self._tangents else knots.neighbouring_chords()
        return self._between(above, knots.chords())
