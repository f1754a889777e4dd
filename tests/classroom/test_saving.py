import copy

from course import demos
from course._classroom.saving import WIDGET_VIEW, keep_pictures


def notebook_with(data):
    cells = [{"cell_type": "markdown"}, {"outputs": [{"text": "printed"}, {"data": data}]}]
    return {"type": "notebook", "content": {"cells": cells}}


def test_a_demo_is_saved_as_its_picture():
    data = demos.clock()._repr_mimebundle_()
    keep_pictures(model=notebook_with(data), path="a.ipynb", contents_manager=None)
    assert set(data) == {"image/png", "text/plain"}


def test_a_students_own_widgets_and_other_files_are_saved_unchanged():
    own = {WIDGET_VIEW: {"model_id": "1"}, "text/plain": ["IntSlider(value=0)"], "image/png": ""}
    for model in notebook_with(own), {"type": "file", "content": "Demo: "}, {"type": "directory"}:
        before = copy.deepcopy(model)
        keep_pictures(model=model)
        assert model == before
