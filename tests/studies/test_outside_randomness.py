"""A study that draws from anything but rng gets a warning, and a sound study gets none."""

# ruff: noqa: NPY002
import copy
import random
import time

import joblib
import numpy as np
import pytest
from scipy import stats

from course import generators, processes, studies, variates

pytestmark = pytest.mark.filterwarnings("error::course.studies.StudyWarning")
needs_newer_scipy = pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs SciPy 1.15")


def run(simulate, conditions=None, replications=5, **options):
    return studies.run(simulate, conditions or {}, replications, progress=False, **options)


def with_source(source, draw):
    """A function that uses rng as well, so that only the other source can give it away."""
    return lambda rng: {"y": rng.random() + draw(source)}


def own_generator():
    class Counter:
        x = 1

        def random(self):
            self.x = 5 * self.x % 101
            return self.x / 101

    return Counter()


def imports_random(_):
    from random import gauss

    return gauss()


SOURCES = {
    "Generator": (np.random.default_rng(1), lambda g: g.normal()),
    "its method": (np.random.default_rng(1).normal, lambda f: f()),
    "in a dictionary": ({"g": [np.random.default_rng(1)]}, lambda d: d["g"][0].normal()),
    "RandomState": (np.random.RandomState(1), lambda g: g.normal()),
    "SeedSequence": (np.random.SeedSequence(1), lambda s: s.spawn(1)[0].generate_state(1)[0]),
    "Random": (random.Random(1), lambda g: g.gauss()),
    "LCG": (generators.MINSTD(1), lambda g: g.random()),
    "MRG32k3a": (generators.MRG32k3a(), lambda g: g.random()),
    "the user's class": (own_generator(), lambda g: g.random()),
    "sampler": (variates.Alias([0.5, 0.5], rng=1), lambda alias: alias.sample(1)[0]),
    "frozen": (stats.expon(), lambda dist: dist.rvs()),
    "multivariate": (stats.multivariate_normal([0], seed=1), lambda dist: dist.rvs()),
    "not frozen": (None, lambda _: stats.expon.rvs()),
    "NumPy's global": (None, lambda _: np.random.normal()),
    "rare event": (None, lambda _: np.random.random() < 1e-9),
    "module random": (None, lambda _: random.random()),
    "its function": (random.expovariate, lambda f: f(1)),
    "imported inside": (None, imports_random),
}


@pytest.mark.parametrize("n_jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("source", "draw"), SOURCES.values(), ids=SOURCES)
def test_another_source_is_noticed(source, draw, n_jobs):
    with pytest.warns(studies.StudyWarning, match=r"random numbers from.*random_state=rng") as told:
        run(with_source(source, draw), n_jobs=n_jobs)
    assert [warning.filename for warning in told] == [__file__]


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["threading", "multiprocessing"])
def test_a_source_in_one_level_is_named_on_any_backend(backend):
    levels = {"none": None, "expon": stats.expon()}
    with (
        joblib.parallel_config(backend=backend, n_jobs=2),
        pytest.warns(studies.StudyWarning, match="from noise"),
    ):
        run(lambda rng, noise: {"y": noise.rvs() if noise else rng.random()}, {"noise": levels})


@needs_newer_scipy
def test_scipys_newer_distributions():
    dist = stats.Normal()
    with pytest.warns(studies.StudyWarning, match=r"never from rng.*sample\(rng=rng\)"):
        run(lambda rng: {"y": dist.sample()})
    assert run(lambda rng: {"y": dist.sample(rng=rng)}).y.nunique() == 5
    alias = variates.Alias
    coin = run(lambda rng: {"y": alias(dist.cdf([0, 0]), None, rng).sample(1)[0]})
    assert set(coin.y) <= {0, 1}


def replaces_rng(rng):
    rng = np.random.default_rng(42)
    return {"y": rng.random()}


def seeds_the_global(rng):
    np.random.seed(42)
    return {"y": np.random.random()}


def seeds_the_global_beside_rng(rng):
    random.seed(42)
    return {"y": rng.random() + random.random()}


@pytest.mark.parametrize(
    "simulate",
    [
        replaces_rng,
        seeds_the_global,
        seeds_the_global_beside_rng,
        lambda rng: {"y": stats.norm.rvs(random_state=1)},
        lambda rng: {"y": generators.MINSTD(1).random()},
        lambda rng: {"y": processes.Queue(0.5).simulate(9, rng=1).mean()},
        lambda rng: {"y": processes.Queue(0.5).simulate(9).mean()},
        lambda rng: {"y": np.random.default_rng().random()},
    ],
)
def test_a_seed_or_a_generator_made_inside_the_function_is_noticed(simulate):
    with pytest.warns(studies.StudyWarning, match="Set no seed of your own"):
        run(simulate)


def timed(rng):
    start = time.perf_counter()
    return {"y": rng.random(), "seconds": time.perf_counter() - start}


def seeds_the_global_from_rng(rng):
    np.random.seed(rng.integers(2**32))
    return {"y": np.random.random()}


FROZEN, IDLE, BASE = stats.t(3), np.random.default_rng(1), generators.MRG32k3a()


@pytest.mark.parametrize(
    "simulate",
    [
        timed,
        seeds_the_global_from_rng,
        lambda rng: {"clock": time.perf_counter()},
        lambda rng: {"y": np.sqrt(2)},
        lambda rng: {"event": rng.random() < 1e-9},
        lambda rng: {"y": FROZEN.rvs(random_state=rng)},
        lambda rng: {"y": (rng or IDLE).random()},
        lambda rng: {"y": rng.spawn(1)[0].random()},
        lambda rng: [{"y": copy.deepcopy(rng).random()} for _ in "ab"],  # common random numbers
        lambda rng: {"y": np.random.default_rng(rng.integers(2**32)).random()},
        lambda rng: {"y": np.random.default_rng(0).random() + rng.random()},  # a fixed design
        lambda rng: {"y": BASE.stream(int(rng.integers(99))).random()},
    ],
)
def test_a_sound_study_gets_no_warning(simulate):
    assert (run(simulate).failure == "").all()


def test_sound_studies_that_leave_rng_as_it_was():
    exact = run(lambda rng, n: {"y": rng.random() if n else 0}, {"n": [0, 1]})
    split = run(lambda rng: {"y": rng.substream(1).random()}, generator=BASE.stream)
    assert (exact.y.nunique(), split.y.nunique()) == (6, 5)


def test_seeding_the_global_generator_from_rng_excuses_no_other_generator():
    other = np.random.default_rng(1)
    with pytest.warns(studies.StudyWarning, match="from simulate -> other. So"):
        run(lambda rng: {"y": seeds_the_global_from_rng(rng)["y"] + other.random()})


@pytest.mark.parametrize("first", [False, True])
def test_one_faulty_level_is_found_in_a_study_with_many_conditions(first):
    def simulate(rng, n, method):
        return {"y": np.random.random() if method == 9 else rng.random()}

    factors = [("n", range(100)), ("method", range(10))]
    with pytest.warns(studies.StudyWarning, match="global generator"):
        run(simulate, dict(reversed(factors) if first else factors), 1)


def test_the_replications_that_are_added_to_a_checkpoint_are_watched(tmp_path):
    options = {"checkpoint": tmp_path / "study.jsonl", "trust_checkpoint": True}
    run(lambda rng: {"y": rng.random()}, **options)
    with pytest.warns(studies.StudyWarning, match="global generator"):
        run(lambda rng: {"y": np.random.random()}, replications=9, **options)


def test_watching_calls_nothing_twice_and_moves_no_generator():
    other = np.random.default_rng(1)
    with pytest.warns(studies.StudyWarning, match="simulate -> other"):
        table = run(lambda rng: {"y": other.random()})
    assert [*table.y, other.random()] == np.random.default_rng(1).random(6).tolist()


def test_a_sampler_with_trials_left_over_from_earlier_use_is_noticed():
    sampler = variates.Rejection(lambda x: 2 * x, stats.uniform(), 2, rng=1)
    sampler.sample(1)
    with pytest.warns(studies.StudyWarning, match="source"):
        run(with_source(sampler, lambda source: source.sample(1)[0]))
