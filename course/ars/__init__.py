"""Adaptive rejection sampling and its family: samplers that learn their envelope as they draw.

==========  ================================================  ===========
``ARS``     a log-concave target                              independent
``ESARS``   finitely many inflection points; heavy tails too  independent
``CCARS``   a concave part plus a convex part                 independent
``GARS``    a sum of convex functions of simple ones          independent
``ARMS``    any target                                        a chain
``IA2RMS``  any target; it adapts where ARMS cannot           a chain
==========  ================================================  ===========

Every sampler has the methods of ``Sampler``, such as ``sample`` and ``steps``.

>>> target = Target(lambda x: -x * x / 2)
>>> x = ARS(target, rng=1).sample(100_000)
>>> print(f"{abs(x.mean()):.1f} {x.std():.1f}")
0.0 1.0
"""

from course.ars._arms import ARMS, IA2RMS
from course.ars._ars import ARS
from course.ars._ccars import CCARS
from course.ars._envelope import Envelope
from course.ars._esars import ESARS
from course.ars._gars import GARS, Term
from course.ars._sampler import Sampler, Step
from course.ars._target import Target
from course.variates import EnvelopeError

__all__ = [
    "ARMS",
    "ARS",
    "CCARS",
    "ESARS",
    "GARS",
    "IA2RMS",
    "Envelope",
    "EnvelopeError",
    "Sampler",
    "Step",
    "Target",
    "Term",
]
