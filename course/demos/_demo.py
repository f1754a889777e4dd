"""The one class that wires controls to a drawing function."""

import base64
import io
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w
import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from course.demos._controls import Control
from course.plots._style import RED, STYLE

_WIDTH = 800  # pixels
# Demos place their axes themselves: automatic layout is slow, and makes the picture jump.
_STYLE: Any = STYLE | {"figure.constrained_layout.use": False, "figure.autolayout": False}


class Demo:
    """A picture that follows its controls. End a cell with it to show it.

    The functions of ``course.demos`` make these. Each takes starting values for its controls.
    """

    def __init__(
        self,
        title: str,
        draw: Callable[..., None],
        controls: Sequence[Control],
        height: int = 380,
        /,
        **start: Any,
    ) -> None:
        # draw(figure, **settings) fills an empty figure, and depends on nothing else. If it raises
        # ValueError, the message takes the picture's place. The height is in pixels.
        self._title, self._draw, self._controls = title, draw, tuple(controls)
        self._height = height
        self._settings = {control.name: control.value for control in controls}
        self._settings = self._changed(start)
        self._widgets: dict[str, w.Widget] = {}
        self._view: w.Widget | None = None
        self._adjusting = False

    @property
    def settings(self) -> dict[str, Any]:
        """The controls' current values, by name."""
        return dict(self._settings)

    def picture(self, **changes: Any) -> bytes:
        """Return the picture as PNG, for the current settings with the given changes."""
        settings = self._changed(changes)
        with mpl.rc_context(_STYLE):
            figure = Figure(figsize=(_WIDTH / 100, self._height / 100), dpi=100)
            canvas = FigureCanvasAgg(figure)
            try:
                self._draw(figure, **settings)
            except ValueError as error:
                figure.clear()
                sentence = textwrap.fill(textwrap.shorten(str(error), 600), 70)
                figure.text(
                    0.5, 0.5, sentence, ha="center", va="center", color=RED, parse_math=False
                )
            canvas.draw()
        png = io.BytesIO()
        pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
        pixels.convert("RGB").save(png, format="png", compress_level=1)
        return png.getvalue()

    def __repr__(self) -> str:
        return f"Demo: {self._title}. Run this cell in JupyterLab to get the controls."

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        self._view = self._view or self._wire()
        still = base64.b64encode(self._image.value).decode("ascii")
        return {**self._view._repr_mimebundle_(), "image/png": still, "text/plain": repr(self)}

    def _changed(self, changes: dict[str, Any]) -> dict[str, Any]:
        if unknown := changes.keys() - self._settings.keys():
            raise ValueError(
                f"This demo has no setting {min(unknown)!r}. It has: {', '.join(self._settings)}."
            )
        settings = self._settings | changes
        for control in self._controls:
            if control.name not in changes:
                settings[control.name] = control.fit(settings)
            control.check(settings)
        return settings

    def _wire(self) -> w.Widget:
        size = w.Layout(width=f"{_WIDTH}px", max_width="100%", margin="0")
        self._image = w.Image(value=self.picture(), format="png", layout=size)
        for control in self._controls:
            self._widgets[control.name] = control.widget(self._settings)
            self._widgets[control.name].observe(self._redraw, "value")
        frames = [control.frame(self._widgets[control.name]) for control in self._controls]
        panel = w.Box(frames, layout=w.Layout(flex_flow="row wrap", max_width=f"{_WIDTH}px"))
        return w.VBox([panel, self._image])

    def _redraw(self, _: object) -> None:
        if self._adjusting:  # a slider was pushed by its new bound; one redraw serves both
            return
        self._adjusting = True
        try:
            for control in self._controls:
                widget = self._widgets[control.name]
                control.follow(widget, self._settings)
                self._settings[control.name] = widget.value
        finally:
            self._adjusting = False
        self._image.value = self.picture()


def write_headline(figure: Figure, headline: str) -> None:
    figure.text(0.5, 0.97, headline, ha="center", va="top", size=12, linespacing=1.4)


def two_panels(figure: Figure, headline: str) -> tuple[Axes, Axes]:
    """The usual layout: a line of text over two sets of axes."""
    write_headline(figure, headline)
    return figure.add_axes((0.09, 0.14, 0.38, 0.66)), figure.add_axes((0.59, 0.14, 0.38, 0.66))
