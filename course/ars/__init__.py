"""Adaptive rejection sampling and its family: samplers that improve their envelope as they draw.

==========  ==========================================================  ==============
Sampler     What the target must be                                     The values are
==========  ==========================================================  ==============
``ARS``     log-concave                                                 independent
``ESARS``   smooth, with a few inflection points; heavy tails are fine  independent
``CCARS``   a concave function plus a convex one, on the log scale      independent
``GARS``    a sum of convex functions of simple ones, on the log scale  independent
``ARMS``    anything                                                    a Markov chain
``IA2RMS``  anything; it adapts where ARMS cannot                       a Markov chain
==========  ==========================================================  ==============

Every sampler has the methods of ``Sampler``, such as ``sample`` and ``steps``. To read a sampler's
envelope and loop, type a name such as ``ars.ARS??`` in a notebook. See chapters 06 to 08.

>>> from course import ars
>>> x = ars.ARS(lambda x: -x * x / 2, rng=1).sample(100_000)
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
