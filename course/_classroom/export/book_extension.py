"""The book's Sphinx extension. Only Sphinx imports it."""

import re
from typing import Any

from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

# Names such as K-S, M/M/1, max-t and ARMA(1,1). The pattern reads alike in Python and JavaScript.
_NAME = r"\b(?:[a-z][-\/]\w+(?:\/\w)?|\w+-[a-z]|[a-z]+\(\d(?:, ?\d)?)\b"


class _Search(SearchEnglish):
    """Finds each such name whole, since its single letters are on every page."""

    js_splitter_code = rf"""
    function splitQuery(query) {{
      const joined = query.replace(/{_NAME}/gi, (name) => name.replace(/\W+/g, "_"));
      return joined.match(/[\p{{Letter}}\p{{Number}}_]+/gu) || [];
    }}"""

    def split(self, input: str) -> list[str]:
        names = re.findall(_NAME, input, re.IGNORECASE | re.ASCII)
        return [*super().split(input), *(re.sub(r"\W+", "_", name) for name in names)]


def _without_private(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, signature: str | None, returns: Any
) -> tuple[str, Any] | None:
    """Leave out the signature of a class that only the library makes."""
    return ("", returns) if what == "class" and signature and ", _" in signature else None


def _link_to_chapter(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """Turn "See chapter 11" in a docstring into a link to that lecture."""
    text = "\n".join(lines)
    for page in app.env.found_docs:
        if page.startswith("lectures/"):
            number = page.removeprefix("lectures/")[:2]
            text = re.sub(rf"(?<=See\s)chapter\s{number}", rf":doc:`\g<0> </{page}>`", text)
    lines[:] = text.split("\n")


def setup(app: Sphinx) -> None:
    app.add_search_language(_Search)
    app.connect("autodoc-process-signature", _without_private)
    app.connect("autodoc-process-docstring", _link_to_chapter)
