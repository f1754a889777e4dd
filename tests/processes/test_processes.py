from fractions import Fraction

import ciw
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from statsmodels.tsa.arima_process import arma_acovf

from course import generators, processes
from course.processes._lindley import _delays_by_running_minimum

NAMES = sorted({*processes.OUTPUT_TESTS, *processes.BOOTSTRAP_TESTS})
ARMAS = [name for name in NAMES if isinstance(processes.get(name), processes.ARMA)]
MEANS = {3: 3.2, 4: 3.2, 5: 3.2, 6: 8.24646, 8: 17.83333, 9: 1.8139069, 10: 8.0}


def agree(samples, value):
    return abs(np.mean(samples) - value) < 4.5 * stats.sem(samples)


@pytest.mark.parametrize("number", range(1, 16))
@pytest.mark.slow
def test_long_runs_have_the_exact_mean(number):
    process = processes.get(number)
    assert process.mean == approx(MEANS.get(number, 0), abs=5e-6)
    assert agree(process.simulate(600_000, number).reshape(30, -1).mean(axis=1), process.mean)


@pytest.mark.parametrize("number", MEANS)
@pytest.mark.slow
def test_a_steady_start_is_steady_and_an_empty_one_is_not(number):
    process, rng = processes.get(number), np.random.default_rng(number)
    runs = 300 if process.warm_up else 3000
    steady = np.array([process.simulate(40, rng) for _ in range(runs)])
    assert agree(steady[:, 0], process.mean) and agree(steady.mean(axis=1), process.mean)
    assert np.mean([process.simulate(5, rng, "empty") for _ in range(100)]) < process.mean / 3


@pytest.mark.parametrize("name", ARMAS)
def test_arma_moments_and_a_stationary_start(name):
    process = processes.get(name)
    gamma = arma_acovf([1, *np.negative(process.ar)], [1, *process.ma], 600)
    assert process.autocovariances(599) == approx(gamma)
    assert process.long_run_variance == approx(2 * gamma.sum() - gamma[0])
    rng = np.random.default_rng(1)
    x = np.array([process.simulate(6, rng) for _ in range(1500)])
    assert all(agree(x[:, 0] * x[:, k], gamma[k]) for k in range(6))
    assert agree(x.mean(axis=1) ** 2, process.variance_of_mean(6))


def test_the_signs_mean_and_noise_of_arma():
    x = processes.ARMA([0.7], [0.4], mean=5, noise=2).simulate(3, rng=1, start="empty")
    e = 2 * stats.norm.ppf(np.random.default_rng(1).random(4)[1:])
    assert x - 5 == approx([e[0], e[1] + 1.1 * e[0], e[2] + 1.1 * e[1] + 0.77 * e[0]])
    assert processes.ARMA(noise=3).variance_of_mean(9) == approx(1)


@pytest.mark.parametrize("name", NAMES)
def test_a_run_can_be_carried_on_with_any_generator(name):
    run = processes.get(name).run(generators.MINSTD(3))
    pieces = np.concatenate([run.take(n) for n in (0, 1, 700, 3000)])
    assert (pieces == processes.get(name).simulate(3701, generators.MINSTD(3))).all()


@given(st.lists(st.tuples(st.floats(0, 9), st.floats(0, 9)), min_size=1))
def test_delays_obey_lindley(customers):
    gaps, services = np.array(customers).T
    waits = processes.delays(gaps, services)
    assert waits[0] == 0
    assert waits[1:] == approx(np.maximum(0, waits[:-1] + services[:-1] - gaps[1:]), abs=1e-9)


def in_ciw(arrivals, services, n, seed, **options):
    ciw.seed(seed)
    others = len(services) - 1
    network = ciw.create_network(
        arrival_distributions=[arrivals, *[None] * others],
        service_distributions=services,
        number_of_servers=[1] * len(services),
        routing=np.eye(len(services), k=1).tolist(),
        **options,
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(n, method="Finish")
    done = sorted(simulation.nodes[-1].all_individuals, key=lambda customer: customer.id_number)
    return np.array([sum(r.waiting_time for r in customer.data_records) for customer in done])


@pytest.mark.slow
def test_delays_are_ciws_on_the_same_trace():
    gaps, services = np.random.default_rng(2).exponential([[1], [0.9]], (2, 17_000))
    theirs = in_ciw(
        ciw.dists.Sequential(gaps.tolist()), [ciw.dists.Sequential(services.tolist())], 17_000, 0
    )
    assert processes.delays(gaps, services) == approx(theirs, abs=1e-8)


EXP, COMMON = ciw.dists.Exponential, (1 + 0.6**0.5) / 2
H2 = ciw.dists.MixtureDistribution([EXP(4 * COMMON), EXP(4 * (1 - COMMON))], [COMMON, 1 - COMMON])


@pytest.mark.parametrize(
    ("process", "arrivals", "services", "discipline"),
    [
        (processes.Queue(0.5), EXP(1), [EXP(2)], "FIFO"),
        (processes.Queue(0.6, order="LIFO"), EXP(1), [EXP(1 / 0.6)], "LIFO"),
        (processes.Queue(0.6, order="random"), EXP(1), [EXP(1 / 0.6)], "SIRO"),
        (processes.Queue(0.5, "E4/M/1"), ciw.dists.Gamma(4, 0.25), [EXP(2)], "FIFO"),
        (processes.Queue(0.5, "M/H2/1"), EXP(1), [H2], "FIFO"),
        (processes.Tandem([0.5, 0.25, 0.5]), EXP(1), [EXP(2), EXP(4), EXP(2)], "FIFO"),
    ],
)
@pytest.mark.slow
def test_queues_have_the_law_of_ciws(process, arrivals, services, discipline):
    rule = [getattr(ciw.disciplines, discipline)] * len(services)
    theirs = in_ciw(arrivals, services, 30_000, 3, service_disciplines=rule).reshape(30, -1)
    ours = process.simulate(500_000, rng=3)
    for cut in 1e-9, *np.quantile(ours, [0.85, 0.97]):
        assert agree((theirs > cut).mean(axis=1), np.mean(ours > cut))


@pytest.mark.slow
def test_the_order_of_service_changes_the_variance_as_theory_says():
    rho, rng = 0.5, np.random.default_rng(4)
    fifo = 2 * rho**3 / (1 - rho) ** 2
    for order, square in (
        ("FIFO", fifo),
        ("random", fifo / (1 - rho / 2)),
        ("LIFO", fifo / (1 - rho)),
    ):
        x = processes.Queue(rho, order=order).simulate(900_000, rng)
        assert agree((x**2).reshape(30, -1).mean(axis=1), square)


@pytest.mark.slow
def test_a_small_quantum_gives_ciws_processor_sharing():
    ciw.seed(5)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([1e-9] * 5 + [np.inf]), None],
        service_distributions=[EXP(1 / 5), EXP(1)],
        number_of_servers=[np.inf, np.inf],
        routing=[[0.0, 1.0], [1.0, 0.0]],
    )
    simulation = ciw.Simulation(network, node_class=[ciw.Node, ciw.PSNode])
    simulation.simulate_until_max_time(20_000)
    jobs = sorted(
        (r.exit_date, r.arrival_date) for r in simulation.get_all_records() if r.node == 2
    )
    theirs = -np.diff(jobs)[:12_000].reshape(30, -1)
    computer = processes.TimeShared(5, 5, 1, quantum=0.02, overhead=0)
    ours = computer.simulate(60_000, rng=5)
    assert agree(theirs.mean(axis=1), computer.mean)
    for cut in np.quantile(ours, [0.25, 0.95]):
        assert agree((theirs > cut).mean(axis=1), np.mean(ours > cut))


@pytest.mark.parametrize(
    "process",
    [processes.Queue(1), processes.Queue(1.2, order="LIFO"), processes.Tandem([0.5, 1.1])],
)
def test_an_unstable_queue_says_so(process):
    for call in lambda: process.mean, lambda: process.simulate(5):
        with pytest.raises(ValueError, match="no steady-state mean"):
            call()
    assert process.simulate(20_000, rng=6, start="empty").max() > 30


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: processes.ARMA([1]), "not stationary"),
        (lambda: processes.ARMA([0.5, 0.6]), "not stationary"),
        (lambda: processes.ARMA(ma=[np.nan]), "finite"),
        (lambda: processes.get(16), "from 1 to 15"),
        (lambda: processes.get("M/M/2"), "'M/M/1 FIFO'"),
        (lambda: processes.get(3).simulate(5, start="cold"), "'steady', 'empty'"),
        (lambda: processes.Queue(0.9999, order="LIFO").simulate(5), "warm-up"),
        (lambda: processes.delays([1, 1], [1, -1]), "cannot be negative"),
        (lambda: processes.delays([1, 1], [1, 1, 1]), "same length"),
        (lambda: processes.delays(1, 1), "one series"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_vast_gap_only_empties_the_queue():
    assert processes.delays([1, 1, 1e30, 1, 1], [3, 1, 2.5, 1, 1]).tolist() == [0, 2, 0, 1.5, 1.5]
    gaps, services = np.tile([[1, 1, 1e30, 1, 1], [3, 1, 2.5, 1, 1]], 10)
    assert processes.delays(gaps, services)[-3:].tolist() == [0, 1.5, 1.5]


@given(st.lists(st.tuples(st.floats(0, 9), st.floats(0, 9)), min_size=1, max_size=20))
def test_the_running_minimum_gives_the_delays_of_the_plain_loop(customers):
    gaps, services = np.array(customers).T
    plain = processes.delays(gaps, services)
    assert _delays_by_running_minimum(gaps, services) == approx(plain, abs=1e-12)


GAPS = pd.Series({"a": 1, "b": 2, "c": 0.5})
SERVICES = pd.Series({"a": 3, "b": 1, "c": 9})


@pytest.mark.parametrize("first", [pd.Series, dict, list])
@pytest.mark.parametrize("second", [pd.Series, dict, list])
def test_labels_that_agree_are_accepted(first, second):
    assert processes.delays(first(GAPS), second(SERVICES)).tolist() == [0, 1, 1.5]
    assert processes.delays(1, second(SERVICES)).tolist() == [0, 2, 2]


@pytest.mark.parametrize("first", [pd.Series, dict])
@pytest.mark.parametrize("second", [pd.Series, dict])
def test_labels_that_disagree_are_refused(first, second):
    for gaps, services in (GAPS, SERVICES[::-1]), (GAPS[::-1], SERVICES):
        with pytest.raises(ValueError, match="different orders"):
            processes.delays(first(gaps), second(services))
    with pytest.raises(ValueError, match="only in gaps"):
        processes.delays(first(GAPS), second(SERVICES.rename({"c": "d"})))


@pytest.mark.filterwarnings("error")
def test_arrival_times_are_not_taken_for_gaps_in_silence():
    gaps = np.random.default_rng(1).exponential(size=200)
    with pytest.warns(UserWarning, match="arrival times"):
        processes.delays(gaps.cumsum().round(1), 0.8)
    for real_gaps in gaps, np.ones(200), np.repeat([1, 2], 100):
        assert processes.delays(real_gaps, 0.8).size == 200


@pytest.mark.parametrize(
    "missing",
    [
        np.ma.masked,
        np.ma.masked_equal([0.1, 0.2, 0.3], 0.2),
        np.timedelta64("NaT", "s"),
        pd.NaT,
        pd.Series(pd.to_timedelta([1, None, 3], unit="s")),
        pd.Series([0.1, None, 0.3], dtype="Float64"),
    ],
    ids=lambda missing: type(missing).__name__,
)
def test_missing_values_are_never_numbers(missing):
    for call in (
        lambda: processes.delays(missing, [1, 2, 3]),
        lambda: processes.delays([1, 2, 3], missing),
        lambda: processes.ARMA(ma=missing),
        lambda: processes.ARMA(mean=missing),
        lambda: processes.Queue(missing),
        lambda: processes.Tandem(missing),
        lambda: processes.TimeShared(overhead=missing),
    ):
        with pytest.raises(ValueError, match=r"masked|number"):
            call()


@pytest.mark.parametrize("kind", [Fraction, np.float32, np.array])
@pytest.mark.parametrize(
    ("process", "name"), [(processes.Queue, "load"), (processes.TimeShared, "quantum")]
)
def test_the_type_of_a_parameter_does_not_change_a_run(process, name, kind):
    expected = process(**{name: 0.25}).simulate(100, rng=1)
    np.testing.assert_array_equal(process(**{name: kind(0.25)}).simulate(100, rng=1), expected)
