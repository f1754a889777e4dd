"""The slides and the book, opened from disk with the network off."""

import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from course.cli import main
from tests.repository import LABS, LECTURES, read

pytestmark = pytest.mark.slow

MEASURE = """() => Reveal.getSlides().flatMap((slide, i) => {
    Reveal.slide(i);
    slide.querySelectorAll("details").forEach(answer => answer.open = true);
    const frame = slide.getBoundingClientRect();
    const shown = [...slide.querySelectorAll(":scope > :not(aside, header), :scope > :not(aside) :is(table, pre, img, svg)")];
    const faults = shown.filter(part => {
        const box = part.getBoundingClientRect();
        return box.bottom > frame.top + 720 || box.right > frame.left + 1281 || (part.style.zoom || 1) < 0.6;
    });
    return faults.length || !shown.length ? [`${i + 1}: ${slide.innerText.slice(0, 60)}`] : [];
})"""  # noqa: E501

# Slides with no heading of any kind, or with a demo's questions and not its picture.
ADRIFT = """() => Reveal.getSlides().filter(slide => {
    const placed = slide.querySelector("h1") || slide.querySelector("header").textContent.length > 12;
    return !placed || (slide.textContent.includes("Predict, then try") && !slide.querySelector("figure"));
}).map(slide => slide.textContent.trim().slice(0, 60))"""  # noqa: E501


@pytest.fixture
def offline(page):
    """The page, and whatever it asked for and could not get."""
    missing = []
    page.context.set_offline(True)
    page.on("requestfailed", lambda request: missing.append(request.url))
    page.on("pageerror", lambda error: missing.append(str(error)))
    page.set_viewport_size({"width": 1280, "height": 720})
    return page, missing


@pytest.fixture(scope="module")
def decks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("decks")
    assert main(["export", "slides", "--out", str(folder)]) == 0
    return folder


def open_deck(page, decks, lecture):
    page.goto((decks / f"{lecture.stem}.html").as_uri())
    page.wait_for_function("Reveal.isReady()")


def test_a_deck_is_the_same_in_the_speakers_small_panes(page, decks):
    seen = []
    for width in 1920, 654, 390:
        page.set_viewport_size({"width": width, "height": width * 9 // 16})
        open_deck(page, decks, LECTURES[1])
        seen.append(page.evaluate("Reveal.getSlides().map(slide => slide.textContent)"))
    assert seen[0] == seen[1] == seen[2]


def test_every_slide_fits_with_its_mathematics_and_notes(offline, decks):
    page, missing = offline
    for lecture in LECTURES:
        open_deck(page, decks, lecture)
        assert page.evaluate(ADRIFT) == [], lecture.name
        assert not page.locator("mjx-assistive-mml").count()  # the notes would show it too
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
    page.set_viewport_size({"width": 390, "height": 800})
    for notebook in *LECTURES, *LABS:
        page.goto((tmp_path / notebook.parent.name / f"{notebook.stem}.html").as_uri())
        if page.locator(".math").count():
            page.evaluate("MathJax.startup.promise")
        assert not page.locator("[data-mjx-error], details[open]").count(), notebook
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, notebook
        expect(page.locator("#rellinks")).to_be_visible()
        page.evaluate("document.querySelectorAll('pre').forEach(code => code.remove())")
        assert not re.search(r"\$|\\\(", page.locator("div.body").inner_text()), notebook
    assert missing == []
    assert "_clusters" not in (tmp_path / "reference/studies.html").read_text(encoding="utf-8")
    page.goto((tmp_path / "search.html").as_uri() + "?q=Lindley")
    expect(page.locator("ul.search")).to_contain_text("Input scenarios from one trace")
    for name, chapter in ("K-S", "03"), ("M/M/1", "11"), ("AR(1)", "12"), ("max-t", "13"):
        page.goto((tmp_path / "search.html").as_uri() + f"?q={name}")
        expect(page.locator(".search-summary")).to_contain_text("found", timeout=30_000)
        assert page.locator(f"ul.search a[href*='lectures/{chapter}']").count(), name
        assert not page.locator("ul.search a[href*='lectures/01']").count(), name
