"""The library is written to be read: full docstrings, plain Python, and text that prints."""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import course

PACKAGE = Path(course.__file__).parent
FILES = {path.relative_to(PACKAGE).as_posix(): path for path in sorted(PACKAGE.rglob("*.py"))}
PARTS = [*course._PARTS, *(f"papers.{paper}" for paper in course.papers.__all__)]


def public_callables():
    for part in PARTS:
        module = import_module(f"course.{part}")
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isroutine(thing) or inspect.isclass(thing):
                yield f"{part}.{name}", thing


def public_methods():
    for name, thing in PUBLIC.items():
        for key, member in inspect.getmembers(thing) if inspect.isclass(thing) else ():
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            if is_method and key[0] != "_" and member.__module__.startswith("course."):
                yield f"{name}.{key}", member


PUBLIC = dict(public_callables())
METHODS = dict(public_methods())


def sections(thing):
    pieces = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))


def names_in(section):
    heads = [line.partition(" : ")[0] for line in section.splitlines() if line[:1].strip()]
    return {name.strip(" *\\") for head in heads for name in head.split(",")}


def assert_documents_its_signature(thing):
    found = sections(thing)
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return
    signature = inspect.signature(thing)
    arguments = {name for name in signature.parameters if name != "self" and name[0] != "_"}
    if inspect.isclass(thing):  # The arguments of a result are described as its attributes.
        assert arguments <= names_in(found.get("Parameters", "") + found.get("Attributes", ""))
    else:
        assert arguments == names_in(found.get("Parameters", ""))
        if signature.return_annotation not in (None, "None"):
            assert "Returns" in found or "Yields" in found


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_a_full_docstring(name):
    thing = PUBLIC[name]
    assert_documents_its_signature(thing)
    assert ">>>" in sections(thing).get("Examples", "")
    assert re.search(r"[Cc]hapters?\s+\d\d", inspect.getdoc(thing))


@pytest.mark.parametrize("name", METHODS)
def test_a_public_method_documents_its_arguments_and_result(name):
    assert_documents_its_signature(METHODS[name])


def nodes_of(file):
    return list(ast.walk(ast.parse(FILES[file].read_text(encoding="utf-8"))))


def is_text(node):
    return isinstance(node, ast.JoinedStr) or (
        isinstance(node, ast.Constant) and isinstance(node.value, str)
    )


@pytest.mark.parametrize("file", FILES)
def test_the_source_is_plain_python(file):
    for node in nodes_of(file):
        assert not isinstance(node, ast.NamedExpr), f"Line {node.lineno} has :=."
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) and is_text(node.left):
            is_condition = isinstance(node.right, ast.Compare | ast.BoolOp | ast.UnaryOp)
            assert not is_condition, f"Line {node.lineno} multiplies text by a condition."


# Figures, widgets and exported pages are never printed, and a verdict has its own plain marks.
# The file readers name the characters that other programs write.
NOT_PRINTED = ("plots/", "demos/", "_classroom/export/", "checks/_check.py", "data/")


@pytest.mark.parametrize("file", [file for file in FILES if not file.startswith(NOT_PRINTED)])
def test_our_own_words_fit_the_windows_code_pages(file):
    for node in nodes_of(file):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            node.value.encode("cp949")
            node.value.encode("cp1252")
