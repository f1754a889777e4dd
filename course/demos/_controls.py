"""The controls that a demo declares. Each knows its widget, and the values that it can show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import ipywidgets as w

from course._core.inputs import as_integer, as_option

Settings: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Control:
    """One argument of a demo's drawing function: its name, its label and its first value."""

    name: str
    label: str
    value: Any

    def widget(self, settings: Settings) -> w.Widget:
        """Make the widget that holds the value."""
        raise NotImplementedError

    def _look(self, width: str = "340px") -> dict[str, Any]:
        """Return the arguments that give every kind of widget the same look.

        The widget starts from the given width, and then grows or shrinks to fill its row.
        """
        style = {"description_width": "110px"}
        layout = w.Layout(flex=f"1 1 {width}", min_width="0")
        return {"description": self.label, "style": style, "layout": layout}

    def check(self, settings: Settings) -> None:
        """Refuse a value that the widget could not show."""

    def follow(self, widget: w.Widget, settings: Settings) -> None:
        """Adapt the widget to the other settings."""

    def frame(self, widget: w.Widget) -> w.Widget:
        """Return what is shown: the widget, with anything that goes around it."""
        return widget


@dataclass(frozen=True)
class Slider(Control):
    """A number. ``high`` may be a function of the settings of earlier controls."""

    low: float
    high: float | Callable[[Settings], float]
    step: float = 1

    def highest(self, settings: Settings) -> float:
        """Return the largest value that the other settings allow."""
        return self.high(settings) if callable(self.high) else self.high

    def widget(self, settings: Settings) -> w.Widget:
        bounds = {"min": self.low, "max": self.highest(settings), "step": self.step}
        if isinstance(self.step, int):
            return w.IntSlider(settings[self.name], **bounds, **self._look())
        decimals = ".1f" if self.step >= 0.1 else ".2f"
        return w.FloatSlider(settings[self.name], readout_format=decimals, **bounds, **self._look())

    def check(self, settings: Settings) -> None:
        value = settings[self.name]
        high = self.highest(settings)
        if isinstance(self.step, int):
            as_integer(value, self.name)
        if not isinstance(value, Real) or not self.low <= float(value) <= high:
            raise ValueError(f"{self.name} must be from {self.low} to {high}, but it is {value!r}.")

    def follow(self, widget: w.Widget, settings: Settings) -> None:
        widget.max = self.highest(settings)


@dataclass(frozen=True)
class Stepper(Slider):
    """A step of an algorithm: back, forward, play, and a slider that jumps to any step."""

    milliseconds: int = 600

    def follow(self, widget: w.Widget, settings: Settings) -> None:
        finished = widget.value == widget.max
        super().follow(widget, settings)
        if finished:  # A finished run stays finished when it becomes longer.
            widget.value = widget.max

    def frame(self, widget: w.Widget) -> w.Widget:
        def button(label: str, move: int) -> w.Button:
            made = w.Button(description=label, layout=w.Layout(width="90px"))
            made.on_click(lambda _: setattr(widget, "value", widget.value + move * self.step))
            return made

        bounds = {"min": widget.min, "max": widget.max, "step": self.step}
        play = w.Play(value=widget.value, interval=self.milliseconds, show_repeat=False, **bounds)
        w.dlink((widget, "max"), (play, "max"))
        w.link((widget, "value"), (play, "value"))
        own_row = w.Layout(flex_flow="row wrap", width="100%")
        return w.HBox([widget, button("Back", -1), button("Forward", 1), play], layout=own_row)


@dataclass(frozen=True)
class Choice(Control):
    """One of a few options."""

    options: Sequence[Any]

    def widget(self, settings: Settings) -> w.Widget:
        return w.Dropdown(value=settings[self.name], options=list(self.options), **self._look())

    def check(self, settings: Settings) -> None:
        as_option(settings[self.name], self.name, self.options)


@dataclass(frozen=True)
class Typing(Control):
    """A line of text. Drawing functions must never let it be read as mathematics."""

    def widget(self, settings: Settings) -> w.Widget:
        return w.Text(settings[self.name], **self._look(width="90%"))

    def check(self, settings: Settings) -> None:
        if not isinstance(settings[self.name], str):
            raise ValueError(f"{self.name} must be text. Put it in quotes.")


def below_m(settings: Settings) -> int:
    """Return the upper bound of a slider whose value must be less than the modulus m."""
    return settings["m"] - 1
