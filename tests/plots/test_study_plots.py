import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from course import demos, plots, studies

ODD = r"$\oops$"


@pytest.fixture(scope="module")
def model():
    m, c, _ = np.indices((3, 5, 20)).reshape(3, -1)
    y = m * (c > 0) + np.random.default_rng(1).normal(size=m.size)
    table = pd.DataFrame({"m": np.array([ODD, "<b>", "z"])[m], f"c{ODD}": c, ODD: y})
    return studies.fit(table, ODD, "m", [f"c{ODD}"])


@pytest.mark.parametrize(
    "draw",
    [
        plots.study_boxes,
        plots.study_intervals,
        lambda figure, model: plots.residuals(figure.subplots(), model),
    ],
)
def test_users_text_stays_text(model, draw):
    draw(figure := Figure(), model)
    figure.savefig(io.BytesIO())
    assert any(ODD in text.get_text() for text in figure.findobj(Text))
    assert demos.comparisons(model).picture().startswith(b"\x89PNG")


def test_each_panel_shows_its_own_conditions_intervals(model):
    plots.study_intervals(figure := Figure(), model, adjust="bonferroni")
    for ax, condition in zip(figure.axes, model.conditions, strict=True):
        drawn = np.array(ax.collections[0].get_segments())[:, :, 0]
        assert (
            drawn.tolist()
            == model.compare(condition, "bonferroni")[["lower", "upper"]].values.tolist()
        )


def test_where_chooses_panels(model):
    plots.study_boxes(figure := Figure(), model, where={f"c{ODD}": 3})
    assert len(figure.axes) == 1
    with pytest.raises(ValueError, match="0 conditions match"):
        plots.study_boxes(Figure(), model, where={"c": 3})
