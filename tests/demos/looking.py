"""Ways to look into a demo."""

import ipywidgets as w
from matplotlib.text import Text


def texts(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


def shown(demo):
    demo._repr_mimebundle_()
    return demo


def descendants(widget):
    return [widget, *(d for child in getattr(widget, "children", ()) for d in descendants(child))]


def buttons(demo):
    return [x for x in descendants(demo._view) if isinstance(x, w.Button)]
