import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.classroom import QUIET, started


@pytest.fixture(scope="module")
def chromium():
    names = [os.environ.get("COURSE_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    give_up = pytest.fail if os.environ.get("COURSE_REQUIRE_BROWSER") else pytest.skip
    give_up("Chromium is not on PATH. Install it, or set COURSE_CHROMIUM to its program.")


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    with started(tmp_path_factory.mktemp("home")) as record:
        yield record


@pytest.fixture
def page(chromium):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.set_default_timeout(90_000)
        yield page
        browser.close()


@pytest.fixture
def offline(page):
    """The page, and whatever it asked for and could not get."""
    missing = []
    page.context.set_offline(True)
    page.on("requestfailed", lambda request: missing.append(request.url))
    page.on("pageerror", lambda error: missing.append(str(error)))
    page.set_viewport_size({"width": 1280, "height": 720})
    return page, missing
