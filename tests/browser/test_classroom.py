import http.client
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from course._classroom.jupyter import KERNEL
from tests.browser.classroom import open_notebook, run_all
from tests.repository import LABS, LECTURES, short

pytestmark = pytest.mark.slow

# JupyterLab has finished moving its panels after a change of the window's size.
SETTLED = """() => {
    const panel = document.querySelector(".jp-NotebookPanel").getBoundingClientRect();
    return Math.abs(innerWidth - panel.right) < 60;
}"""
DEMO_SIZE = """demo => {
    const image = demo.querySelector("img"), output = demo.closest(".jp-OutputArea-output");
    const scale = Math.min(image.width / image.naturalWidth, image.height / image.naturalHeight);
    const boxes = [output, demo, ...demo.querySelectorAll(".widget-box")];
    return {
        width: scale * image.naturalWidth,
        height: scale * image.naturalHeight,
        room: output.clientWidth,
        overflows: boxes.some(box => box.scrollWidth > box.clientWidth + 1),
    };
}"""


def test_it_opens_on_chapter_00_on_localhost_behind_a_token(server, page):
    assert server["hostname"] == "127.0.0.1"
    connection = http.client.HTTPConnection("127.0.0.1", server["port"], timeout=30)
    connection.request("GET", "/api/contents")
    assert connection.getresponse().status == 403
    for address in server["printed"], server["url"]:
        page.goto(address)
        expect(page.get_by_role("heading", name="00 · Start here")).to_be_visible()


@pytest.mark.parametrize("path", LECTURES, ids=short)
def test_a_stored_lecture_shows_its_figures_and_mathematics(server, page, path):
    notebook = open_notebook(page, server, f"lectures/{path.name}")
    stored = path.read_text(encoding="utf-8").count('"image/png": "')
    expect(notebook.locator(".jp-RenderedImage img")).to_have_count(stored)
    expect(notebook.locator(".jp-RenderedMarkdown", has_text="$")).to_have_count(0)
    expect(notebook.locator("mjx-merror")).to_have_count(0)


def test_a_student_runs_lecture_01_and_moves_the_controls(server, page):
    notebook = open_notebook(page, server, f"lectures/{LECTURES[1].name}")
    run_all(page, notebook)
    expect(notebook.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    demo = notebook.locator(".widget-vbox").first
    picture = demo.locator("img")

    def pixels():
        return picture.evaluate("async i => (await (await fetch(i.src)).bytes()).join()")

    def changes(action):
        address, before = picture.get_attribute("src"), pixels()
        action()
        expect(picture).not_to_have_attribute("src", address)
        return pixels() != before

    slider = demo.locator(".widget-slider", has_text="multiplier a")
    assert changes(lambda: slider.locator(".noUi-handle").press("ArrowRight"))
    expect(slider.locator(".widget-readout")).to_have_text("4")
    assert changes(demo.get_by_role("button", name="Forward").click)
    demo.locator(".widget-play button").first.click()
    expect(demo.locator(".widget-slider", has_text="step").locator(".widget-readout")).to_have_text(
        "16"
    )


def test_a_lecture_that_was_run_and_saved_reopens_with_its_pictures(server, page):
    file = Path(server["root_dir"]) / "lectures/a copy.ipynb"
    file.write_bytes(LECTURES[1].read_bytes())
    pictures = file.read_text(encoding="utf-8").count('"image/png": "')
    notebook = open_notebook(page, server, "lectures/a copy.ipynb")
    run_all(page, notebook)
    with page.expect_response(lambda r: r.request.method == "PUT" and "/contents/" in r.url):
        page.keyboard.press("ControlOrMeta+s")
    assert file.read_bytes() != LECTURES[1].read_bytes()
    expect(notebook.locator(".widget-vbox img").first).to_be_visible()  # Saving keeps the controls.

    # Under another name, the notebook gets a new kernel, as it would on the next day.
    file.with_name("next day.ipynb").write_bytes(file.read_bytes())
    notebook = open_notebook(page, server, "lectures/next day.ipynb")
    expect(notebook.locator(".jp-RenderedImage img")).to_have_count(pictures)
    expect(notebook.get_by_text("model not found")).to_have_count(0)


def test_a_demo_fits_a_small_laptop_and_fills_a_projector(server, page):
    sources = "from course import demos", "demos.clock()", "demos.coin_flips()"
    file = Path(server["root_dir"]) / "demos.ipynb"
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), file)
    notebook = open_notebook(page, server, file.name)
    run_all(page, notebook)
    expect(notebook.locator(".widget-vbox img")).to_have_count(2)
    for width, height in (900, 700), (1366, 768), (1920, 1080):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(SETTLED)
        for demo in notebook.locator(".widget-vbox").all():
            seen = demo.evaluate(DEMO_SIZE)
            assert not seen["overflows"], (width, seen)
            assert seen["height"] <= 0.75 * height + 1, (width, seen)
            fills_width = seen["width"] >= 0.97 * seen["room"]
            assert fills_width or seen["height"] >= 0.74 * height, (width, seen)
    assert seen["width"] > 1300


def test_a_student_gets_a_hint_and_then_a_pass(server, page):
    notebook = open_notebook(page, server, f"labs/{LABS[0].name}")
    editor = notebook.locator(".jp-CodeCell", has_text="def lcg_states").locator(".cm-content")
    outcome = notebook.locator(".jp-OutputArea-output", has_text="Exercise 01.1")
    expect(outcome).to_contain_text("not attempted")

    def answer(body):
        editor.click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text(f"def lcg_states(a, c, m, x, n): return {body}")
        run_all(page, notebook)

    answer("[x] + [x := (a * x + c) % m for _ in range(n - 1)]")
    expect(outcome).to_contain_text("Hint: Your list starts with the seed")
    answer("[x := (a * x + c) % m for _ in range(n)]")
    expect(outcome).to_contain_text("Exercise 01.1: right")
