"""Lab 07: Metropolis-Hastings and ARMS."""

import numpy as np
from scipy import stats

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise, Mistakes
from course.checks._samples import FALSE_ALARM, draw

_CAP = "A probability cannot be greater than 1. Take the smaller of 1 and the ratio."


@Exercise("07.1", "move_probability(f_x, f_y, there, back)")
def _move(attempt: Attempt) -> str:
    def right(f_x: float, f_y: float, there: float, back: float) -> float:
        return min(1.0, f_y * back / (f_x * there))

    mistakes = {
        _CAP: lambda f_x, f_y, there, back: f_y * back / (f_x * there),
        "The ratio f_y / f_x is right only for a symmetric proposal. Include the proposal "
        "probabilities, there and back.": lambda f_x, f_y, there, back: right(f_x, f_y, 1, 1),
        "The ratio of the proposal probabilities is upside down. A move that is hard to reverse "
        "must be accepted less often.": lambda f_x, f_y, there, back: right(f_x, f_y, back, there),
    }
    cases = [(5.0, 1.0, 0.5, 0.5), (1.0, 2.0, 0.5, 0.5), (4.0, 3.0, 0.6, 0.2), (2.0, 1.0, 0.3, 0.4)]
    attempt.compare(cases, right, mistakes, "The ratio is (f_y * back) / (f_x * there).")
    return "Your probabilities are right, even when the proposal is not symmetric."


@Exercise("07.2", "transition_matrix(f, g)")
def _matrix(attempt: Attempt) -> str:
    def moves(f: Floats, g: Floats) -> Floats:
        flow = f[:, None] * g
        return np.minimum(flow, flow.T) / f[:, None]

    def right(f: Floats, g: Floats) -> Floats:
        return moves(f, g) + np.diag(1 - moves(f, g).sum(axis=1))

    mistakes: Mistakes = {
        "After a rejection the chain does not move. Add that probability to the diagonal.": moves,
        "Your matrix is transposed. Rows are the current states, and columns are the next "
        "states.": lambda f, g: right(f, g).T,
    }
    symmetric = (1 - np.eye(3)) / 2
    asymmetric = np.array([[0.2, 0.8, 0], [0.3, 0.1, 0.6], [0, 0.5, 0.5]])
    cases = [(np.array([1.0, 2, 5]), symmetric), (np.array([3.0, 1, 2]), asymmetric)]
    hint = "Off the diagonal, K is g times the acceptance probability, or 0 where g is 0. "
    attempt.compare(cases, right, mistakes, hint + "Each row must add up to 1.")
    return "Your matrices are right, so f is their stationary distribution."


@Exercise("07.3", "metropolis(h, x, size, n, rng)")
def _walk(attempt: Attempt) -> str:
    def normal(x: float) -> float:
        return -(x**2) / 2

    def shifted_gumbel(x: float) -> float:
        return 1000 - x - np.exp(-x)

    n = 40_000
    for h, target, size in (normal, stats.norm, 3.0), (shifted_gumbel, stats.gumbel_r, 3.5):
        x = draw(attempt, (h, 0.5, size), n, seed=1, hint="Record one state for each proposal.")
        moved = np.mean(np.diff(x) != 0)
        if moved > 0.99:
            hint = "When a proposal is rejected, record the old state again."
            raise attempt.wrong("This chain almost never repeats a state.", hint)
        if stats.kstest(x[::40], target.cdf).pvalue < FALSE_ALARM:
            hint = "Move if log(u) <= h(y) - h(x). Work with logarithms, since exp(h) can overflow."
            raise attempt.wrong("A K-S test finds that the distribution is wrong.", hint)
        rate = 2 / np.pi * np.arctan(2 / size)  # the exact acceptance rate for the normal
        if h is normal and abs(moved - rate) > 0.02:
            hint = "Update h(x) when x moves. The step's standard deviation must equal size."
            raise attempt.wrong(f"The acceptance rate is {moved:.0%}, and not {rate:.0%}.", hint)
    if abs(draw(attempt, (normal, 50.0, 0.1), 5, seed=2, hint="Return n states.") - 50).max() > 5:
        raise attempt.wrong("These states are far from the start.", "Begin the chain at x.")
    return "Your chain has the right distribution and the right acceptance rate."


@Exercise("07.4", "arms_move(h_x, top_x, h_y, top_y)")
def _arms(attempt: Attempt) -> str:
    def ratio(h_x: float, top_x: float, h_y: float, top_y: float) -> float:
        return np.exp(max(0, h_y - top_y) - max(0, h_x - top_x))

    def right(*case: float) -> float:
        return min(1.0, ratio(*case))

    mistakes: Mistakes = {
        "The candidates come from min(f, q), and not from q. So the weight is max(1, f / q), and "
        "not f / q.": lambda h_x, top_x, h_y, top_y: np.exp(min(0, h_y - top_y - h_x + top_x)),
        "The ratio is upside down. The chain must be slow to leave a state that has a large "
        "weight.": lambda h_x, top_x, h_y, top_y: right(h_y, top_y, h_x, top_x),
        _CAP: ratio,
    }
    cases = [(2.0, 0.0, 1.0, 1.5), (1.0, 1.2, 0.0, 3.0), (0.0, 1.0, 2.0, 0.0), (3.0, 1.0, 1.0, 0.5)]
    attempt.compare(cases, right, mistakes, "The weight of a state is max(1, f / q).")
    hint = "Subtract the logarithms before you take any exponential, so that nothing overflows."
    attempt.compare([(3002.0, 3000.0, 3001.0, 3001.5)], right, {}, hint)
    return "Your probabilities are right, whether or not the envelope covers the density."


@Exercise("07.5", "effective_size(chains, mean, variance)")
def _effective(attempt: Attempt) -> str:
    def right(chains: Floats, mean: float, variance: float) -> float:
        return variance / np.mean((chains.mean(axis=1) - mean) ** 2)

    true_mean = "Measure the errors from the true mean, and not from the average of the chains."
    mistakes: Mistakes = {
        f"{true_mean} Chains that are all stuck in one place agree with each "
        "other.": lambda chains, _, variance: variance / chains.mean(axis=1).var(),
        true_mean: lambda chains, _, variance: variance / chains.mean(axis=1).var(ddof=1),
        "Each row is a chain, so average with axis=1.": lambda x, *rest: right(x.T, *rest),
    }
    noise = np.random.default_rng(1).normal(size=(6, 40))
    cases = [(np.array([[1.0, 3, 2], [0, 1, 2]]), 1.0, 2.0), (noise.cumsum(axis=1), 0.5, 9.0)]
    hint = "Divide the variance by the mean squared error of the chains' means."
    attempt.compare(cases, right, mistakes, hint)
    return "Your effective sample size is right for two sets of chains."
