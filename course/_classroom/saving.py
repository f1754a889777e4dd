"""An extension of the Jupyter server that keeps a demo's picture visible in a saved notebook.

A demo's output holds a picture and a reference to its controls, which live in the kernel. Once that
kernel has stopped, the reference leads nowhere, and JupyterLab shows "model not found" in place of
the picture. So the reference is left out of the saved file. The open notebook keeps its controls.
"""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def keep_pictures(model: dict[str, Any], **_: Any) -> None:
    """Remove the references to demos' controls from a notebook that is about to be saved.

    Everything else stays as it is, including any widgets that the student has made.
    """
    if model.get("type") != "notebook":
        return
    for cell in model.get("content", {}).get("cells", []):
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            text = "".join(data.get("text/plain", ""))  # It may be stored as a list of lines.
            if "image/png" in data and text.startswith("Demo: "):
                data.pop(WIDGET_VIEW, None)


# The Jupyter server finds an extension by the names of these two functions.
def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    from tornado.ioloop import IOLoop  # The server has imported it already.

    def register() -> None:
        server.contents_manager.register_pre_save_hook(keep_pictures)

    # Wait until every extension has loaded, because some (jupytext, for one) replace the manager.
    IOLoop.current().add_callback(register)
