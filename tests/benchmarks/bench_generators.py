import numpy as np
from mrg32k3a.mrg32k3a import MRG32k3a as PeerMRG

from course.generators import LCG, MINSTD, MMIX, MRG32k3a
from tests.benchmarks.timing import fresh_python, race

N = 10**7


def measure():
    cases = {"MINSTD": MINSTD()}
    for bits in 8, 31, 32, 48, 63, 64:
        cases[f"m = 2^{bits}"] = LCG(MMIX.a % 2**bits, MMIX.c % 2**bits, 2**bits, 1)
    rng = np.random.default_rng(1)
    for name, g in cases.items():
        times = race(lambda g=g: g.random(N), lambda: rng.random(N))
        yield f"10^7 uniforms, {name} / NumPy", times, 1.5

    peer = PeerMRG()
    times = race(
        lambda: MRG32k3a().random(10**6), lambda: [peer.random() for _ in range(10**6)], rounds=3
    )
    yield "10^6 uniforms, MRG32k3a / the mrg32k3a package", times, 1 / 20
    yield "import course / numpy", race(*map(fresh_python, ["import course", "import numpy"])), 1
