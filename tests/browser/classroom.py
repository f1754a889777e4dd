"""Start the course as a student does, and drive its JupyterLab."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.repository import ROOT

expect.set_options(timeout=90_000)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def write_json(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content), encoding="utf-8")


@contextmanager
def started(home):
    """Run start.py for a user with unhelpful Jupyter settings. Yield the server's record."""
    unsafe = {"ServerApp": {"ip": "127.0.0.2"}, "IdentityProvider": {"token": ""}}
    write_json(home / "config/jupyter_server_config.json", unsafe)
    write_json(home / "config/jupyter_lab_config.json", unsafe)
    other = {"argv": ["no-such-python"], "display_name": "Another Python", "language": "python"}
    write_json(home / "data/kernels/python3/kernel.json", other)
    settings = home / "config/lab/user-settings/@jupyterlab"
    # Keep every cell on the page, so that tests can find it, and ask the internet for nothing.
    write_json(
        settings / "notebook-extension/tracker.jupyterlab-settings", {"windowingMode": "none"}
    )
    quiet = {"fetchNews": "false", "checkForUpdates": False}
    write_json(settings / "apputils-extension/notification.jupyterlab-settings", quiet)

    environment = os.environ | {
        "COURSE_FOLDER": str(home / "내 수업 folder"),
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_PATH": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTER_PREFER_ENV_PATH": "0",
    }
    options = ["--no-browser", "--allow-root", "--LabApp.extension_manager=readonly"]
    command = [sys.executable, ROOT / "start.py", *options]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        give_up = time.monotonic() + 900  # a first start installs everything
        while "If no browser opens" not in (output := (home / "log").read_text(errors="replace")):
            assert server.poll() is None and time.monotonic() < give_up, output
            time.sleep(0.2)
        (record,) = (home / "runtime").glob("jpserver-*.json")
        printed = re.search(r"go to:\s+(\S+)", output)[1]
        yield json.loads(record.read_text(encoding="utf-8")) | {"printed": printed}
    finally:
        server.terminate()
        server.wait(60)


def open_notebook(page, server, path):
    workspace = re.sub(r"\W", "", path) + str(time.monotonic_ns())
    page.goto(f"{server['url']}lab/workspaces/{workspace}/tree/{path}?token={server['token']}")
    expect(page.get_by_text("Python 3 | Idle")).to_be_visible()
    return page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)")


def run_all(page, notebook):
    """Run every cell, and wait for the last."""
    # A folded cell shows no number, so we watch the last open cell, and then the kernel.
    last = notebook.locator(".jp-CodeCell .jp-InputPrompt:not(.jp-Placeholder-prompt)").last
    for menu, item, prompt in (
        ("Edit", "Clear Outputs of All Cells", r"\[ \]"),
        ("Run", "Run All Cells", r"\[\d+\]"),
    ):
        page.get_by_role("menuitem", name=menu, exact=True).click()
        page.locator(".lm-Menu").get_by_text(item, exact=True).click()
        expect(last).to_have_text(re.compile(prompt))
    expect(page.get_by_text("Python 3 | Idle")).to_be_visible()
