"""The tables that the course's sources print, and the longer experiments behind the lectures.

There is one module for each paper. The experiments take minutes, so their results are stored, and
the lectures read those. The command ``course reproduce`` runs the experiments again.
"""

from course.papers import adaptive_rejection, batch_means, simulation_results, threshold_bootstrap

__all__ = ["adaptive_rejection", "batch_means", "simulation_results", "threshold_bootstrap"]
