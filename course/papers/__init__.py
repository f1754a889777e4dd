"""What the sources print, and the longer experiments behind the lectures."""

from course.papers import simulation_results

__all__ = ["simulation_results"]
