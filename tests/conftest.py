import matplotlib
from hypothesis import settings

matplotlib.use("agg")  # On a desktop, the default would open a window for each figure.

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
