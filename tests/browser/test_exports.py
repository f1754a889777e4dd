"""The slides and the book, opened from disk with the network off."""

import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from course.cli import main
from tests.repository import LABS, LECTURES, read

MEASURE = """() => Reveal.getSlides().flatMap((slide, i) => {
    Reveal.slide(i);
    slide.querySelectorAll("details").forEach(answer => answer.open = true);
    const frame = slide.getBoundingClientRect();
    const shown = [...slide.querySelectorAll(":scope > :not(aside), :scope > :not(aside) :is(table, pre, img, svg)")];
    const faults = shown.filter(part => {
        const box = part.getBoundingClientRect();
        return box.bottom > frame.top + 720 || box.right > frame.left + 1281 || (part.style.zoom || 1) < 0.6;
    });
    return faults.length || !shown.length ? [`${i + 1}: ${slide.innerText.slice(0, 60)}`] : [];
})"""  # noqa: E501


@pytest.fixture
def offline(page):
    """The page, and whatever it asked for and could not get."""
    missing = []
    page.context.set_offline(True)
    page.on("requestfailed", lambda request: missing.append(request.url))
    page.on("pageerror", lambda error: missing.append(str(error)))
    page.set_viewport_size({"width": 1280, "height": 720})
    return page, missing


def test_every_slide_fits_with_its_mathematics_and_notes(offline, tmp_path):
    page, missing = offline
    assert main(["export", "slides", "--out", str(tmp_path)]) == 0
    for lecture in LECTURES:
        page.goto((tmp_path / f"{lecture.stem}.html").as_uri())
        page.wait_for_function("Reveal.isReady()")
        assert page.evaluate(MEASURE) == [], lecture.name
        assert not page.locator("[data-mjx-error], img:not([alt])").count(), lecture.name
        assert "$" not in page.locator(".slides").text_content(), lecture.name
        cells = read(lecture).cells
        assert page.locator("section img").count() >= sum("alt" in c.metadata for c in cells)
        has_notes = any(cell.metadata.slideshow.slide_type == "notes" for cell in cells)
        assert bool("".join(page.locator("aside.notes").all_text_contents()).strip()) == has_notes
    assert missing == []


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.ids, self.alts = [], {""}, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.links += [found[key] for key in ("href", "src") if key in found]
        self.ids.add(found.get("id"))
        self.alts += [found.get("alt", "")] * (tag == "img")


def test_the_book_is_whole_searchable_and_typeset(offline, tmp_path):
    page, missing = offline
    assert main(["export", "book", "--out", str(tmp_path)]) == 0
    pages = {path: Page(path) for path in tmp_path.rglob("*.html")}
    for path, content in pages.items():
        assert all(" " in alt for alt in content.alts), path
        for link in map(urlsplit, content.links):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert not link.scheme and target.exists(), (path, link)
            assert target not in pages or unquote(link.fragment) in pages[target].ids, (path, link)
    for notebook in *LECTURES, *LABS:
        page.goto((tmp_path / notebook.parent.name / f"{notebook.stem}.html").as_uri())
        if page.locator(".math").count():
            page.evaluate("MathJax.startup.promise")
        assert not page.locator("[data-mjx-error], details[open]").count(), notebook
        page.evaluate("document.querySelectorAll('pre').forEach(code => code.remove())")
        assert not re.search(r"\$|\\\(", page.locator("div.body").inner_text()), notebook
    assert missing == []
    page.goto((tmp_path / "search.html").as_uri() + "?q=Lindley")
    expect(page.locator("ul.search")).to_contain_text("Input scenarios from one trace")
