"""What the sources print, and the longer experiments behind the lectures."""

from course.papers import adaptive_rejection, batch_means, simulation_results, threshold_bootstrap

__all__ = ["adaptive_rejection", "batch_means", "simulation_results", "threshold_bootstrap"]
