"""The lectures, labs, manual and reference as a static site, built by Sphinx with MyST-NB."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

import course
from course._classroom.export import installed, mathjax, new_folder
from course._classroom.files import notebook_root, notebooks_in

_TITLE = "Stochastic simulation"
_SETTINGS = {
    "project": _TITLE,
    "html_title": _TITLE,
    "extensions": ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.mathjax"],
    "myst_enable_extensions": ["dollarmath"],
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "nb_merge_streams": True,
    "autodoc_typehints": "none",
    "autodoc_member_order": "bysource",
    "napoleon_use_ivar": True,
    "html_static_path": ["_static"],
    "html_css_files": ["book.css"],
    "html_domain_indices": False,
    "html_copy_source": False,
    "html_show_copyright": False,
    "html_theme_options": {
        "page_width": "1200px",
        "sidebar_width": "290px",
        "show_powered_by": False,
    },
    "mathjax_path": "tex-svg-full.js",
}
_STYLE = """
div.body { max-width: 860px }
div.body img { max-width: 100% }
pre { font-size: 13px }
details { margin: 1em 0; padding-left: 1em; border-left: 3px solid #0072B2 }
summary { cursor: pointer; color: #0072B2 }
.cell_output td, .cell_output th { padding: 0 0.6em }
"""


def export(out: Path) -> str:
    installed("myst-nb")
    with new_folder(out) as folder, tempfile.TemporaryDirectory() as scratch:
        _gather(source := Path(scratch, "source"))
        cache = ["-d", str(Path(scratch, "cache"))]
        command = [sys.executable, "-m", "sphinx", "-q", "-W", *cache, str(source), str(folder)]
        if (
            done := subprocess.run(command, capture_output=True, text=True, errors="replace")
        ).returncode:
            raise ValueError(f"Sphinx could not build the book:\n{done.stderr[-3000:]}")
    return f"Wrote the book. Open {out / 'index.html'} in a browser."


def _gather(source: Path) -> None:
    root = notebook_root()
    for part in "_static", "lectures", "labs", "reference":
        (source / part).mkdir(parents=True)
    shutil.copytree(root / "docs", source / "docs")
    shutil.copyfile(mathjax(), source / "_static" / mathjax().name)
    for path in [*notebooks_in(root / "lectures"), *notebooks_in(root / "labs")]:
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            if "alt" in cell.metadata:
                cell.metadata["mystnb"] = {"image": {"alt": cell.metadata.alt}}
        nbformat.write(notebook, source / path.relative_to(root))

    pages = {"conf.py": "\n".join(f"{key} = {value!r}" for key, value in _SETTINGS.items())}
    pages["_static/book.css"] = _STYLE
    for name in course._PARTS:
        papers = [f"papers.{paper}" for paper in course.papers.__all__] * (name == "papers")
        blocks = [f"\n.. automodule:: course.{part}\n   :members:\n" for part in papers or [name]]
        blocks += ["   :exclude-members: EnvelopeError"] * (name == "ars")  # variates has it
        pages[f"reference/{name}.rst"] = "".join([f"course.{name}\n{'=' * 30}\n", *blocks])
    contents = [
        f"```{{toctree}}\n:caption: {caption}\n:maxdepth: 1\n:glob:\n\n{part}/*\n```"
        for caption, part in [
            ("Lectures", "lectures"),
            ("Labs", "labs"),
            ("Manual", "docs"),
            ("Reference", "reference"),
        ]
    ]
    welcome = "The demos are pictures here. To use them, and to do the labs, install the course."
    pages["index.md"] = "\n\n".join([f"# {_TITLE}", welcome, *contents])
    for name, text in pages.items():
        (source / name).write_text(text + "\n", encoding="utf-8")
