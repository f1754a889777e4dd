"""The checks of the lab exercises, with one module for each lab."""
