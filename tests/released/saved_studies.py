"""The studies whose checkpoints the release wrote, with 4 replications each."""

from scipy import stats

from course import generators, processes


def two_methods(rng, n, law):
    x = law.rvs(n, random_state=rng)
    return [{"method": "mean", "y": x.mean()}, {"method": "largest", "y": x.max()}]


def sometimes_fails(rng, load):
    if rng.random() < 0.4:
        raise RuntimeError("The queue overflowed.")
    return {
        "delay": processes.Queue(load).simulate(50, rng).mean(),
        "note": "대기",
        "gap": float("nan"),
    }


def own_generator(rng, process):
    return {"y": float(process.simulate(20, rng).mean())}


STUDIES = {
    "two_methods": {
        "simulate": two_methods,
        "conditions": {"n": [5, 20], "law": {"normal": stats.norm(), "heavy": stats.t(3)}},
        "seed": 1,
    },
    "sometimes_fails": {"simulate": sometimes_fails, "conditions": {"load": [0.5, 0.8]}},
    "own_generator": {
        "simulate": own_generator,
        "conditions": {"process": {"AR(1)": processes.ARMA([0.5])}},
        "generator": generators.MINSTD,
    },
}
