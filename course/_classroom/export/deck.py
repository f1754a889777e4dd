"""Arrange a lecture's cells into slides, each with a title, steps and the speaker's notes."""

from dataclasses import dataclass, field
from html import escape

from bs4 import Tag
from nbformat import NotebookNode

from course._classroom.export.cell_parts import children, parse, parts_of, skeleton_of

_HEADINGS = "h1", "h2", "h3", "h4"


@dataclass
class Slide:
    """One slide. ``place`` holds the headings of its chapter and of its section."""

    title: Tag | None
    place: list[str]
    shown: list[Tag] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    steps: int = 0  # How many times the speaker presses a key to see all of it.

    def add(self, part: Tag, *, new_step: bool, stepwise: bool) -> None:
        """Show one more part. If it is stepwise, each of its items or rows is a step."""
        pieces = _pieces(part) if stepwise else []
        if self.shown and (new_step or stepwise):
            self.steps += 1
        self._appears_now(part)
        # The first piece appears together with the list or the table that holds it.
        for piece in pieces[1:]:
            self.steps += 1
            self._appears_now(piece)
        self.shown.append(part)

    def html(self) -> str:
        """Return the slide as reveal.js expects it."""
        place = " › ".join(['<a href="index.html">Lectures</a>', *self.place])
        shown = "\n".join(map(str, self.shown))
        notes = "\n".join(self.notes)
        return (
            f"<section><header>{place}</header>{self.title or ''}\n{shown}\n"
            f'<aside class="notes">{notes}</aside></section>'
        )

    def _appears_now(self, part: Tag) -> None:
        if self.steps:
            _add_class(part, "fragment")
            part["data-fragment-index"] = str(self.steps - 1)


def slides_of(cells: list[NotebookNode]) -> list[Slide]:
    """Return the slides of a lecture."""
    slides: list[Slide] = []
    place: dict[str, str] = {}
    for cell in cells:
        kind = cell.metadata.slideshow.slide_type
        if kind == "skip" and cell.cell_type == "code":
            continue
        parts = parts_of(cell)
        headings = [part for part in parts if part.name in _HEADINGS]
        if kind in ("slide", "subslide") or (not slides and kind != "skip"):
            opening = _take_opening_headings(parts)
            _move_to(place, opening)
            title = _title(cell, opening)
            above = [
                text for text in place.values() if not title or text != title.decode_contents()
            ]
            slides.append(Slide(title, above))
        _move_to(place, headings)
        if kind == "notes":
            slides[-1].notes += map(str, parts)
        elif kind != "skip":
            _show(slides[-1], parts, cell)
    return slides


def _show(slide: Slide, parts: list[Tag], cell: NotebookNode) -> None:
    """Put a cell's parts on the slide, in the way that its tags ask for."""
    tags = cell.metadata.get("tags", [])
    if "skeleton" in tags:
        slide.notes += map(str, parts)
        parts = skeleton_of(parts)
    new_step = cell.metadata.slideshow.slide_type == "fragment"
    for part in parts:
        if part.name == "details" and "skeleton" in tags:
            for line in children(part):
                if line.name != "summary":
                    _add_class(line, "answer")
                    slide.add(line, new_step=True, stepwise=True)
        else:
            stepwise = "steps" in tags or "frames" in cell.metadata
            slide.add(part, new_step=new_step, stepwise=stepwise)
        new_step = False


def _pieces(part: Tag) -> list[Tag]:
    """Return what appears in turn inside a part: list items, table rows or a demo's frames."""
    if part.name == "blockquote":
        return [piece for child in children(part) for piece in _pieces(child) or [child]]
    if part.name in ("ol", "ul") or "flip-book" in part.get_attribute_list("class"):
        return children(part)
    return list(part.select("tbody > tr"))


def _take_opening_headings(parts: list[Tag]) -> list[Tag]:
    opening = []
    while parts and parts[0].name in _HEADINGS:
        opening.append(parts.pop(0))
    return opening


def _title(cell: NotebookNode, opening: list[Tag]) -> Tag | None:
    if "slide_title" in cell.metadata:
        title = parse(f"<h2>{escape(cell.metadata.slide_title)}</h2>")[0]
    elif opening:
        title = opening[-1]
    else:
        return None
    _add_class(title, "title")
    return title


def _move_to(place: dict[str, str], headings: list[Tag]) -> None:
    """Remember the latest heading of a chapter, and the latest heading of a section."""
    for heading in headings:
        if heading.name in ("h1", "h2"):
            place[heading.name] = heading.decode_contents()


def _add_class(part: Tag, name: str) -> None:
    part["class"] = " ".join(filter(None, [*part.get_attribute_list("class"), name]))
