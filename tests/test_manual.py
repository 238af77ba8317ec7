"""The manual is true of the product: its commands run, and its lists are whole."""

import dataclasses
import inspect
import re
import runpy
import shlex
import shutil
import sys
from collections import Counter

import plotly.graph_objects as go
import pytest

import elsp
from elsp.cli import main
from elsp.cli.dispatch import build_parser
from elsp.model.attributes import SETTINGS
from tests.helpers import ROOT

PAGES = {
    path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
LIBRARY = PAGES[ROOT / "docs" / "library.md"]
OPTION = r"(?<![\w-])--[a-z][a-z-]*"
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.S | re.M)


def blocks(text, language):
    return [code for each, code in FENCED.findall(text) if each == language]


def commands(text):
    """The arguments of each `elsp` command in a fenced block."""
    lines = "".join(code for _, code in FENCED.findall(text)).replace("\\\n", " ").splitlines()
    return [shlex.split(line)[1:] for line in lines if line.startswith("elsp ")]


def rows(text):
    """The first cell of each table row, and the rest of the row."""
    return re.findall(r"^\| (.*?) \|(.*)$", text, re.M)


def options():
    parser = build_parser()
    parsers = [parser, *parser._actions[-1].choices.values()]
    found = {name for each in parsers for act in each._actions for name in act.option_strings}
    return found - {"-h", "--help"}


def pages_with(find):
    return [pytest.param(text, id=path.name) for path, text in PAGES.items() if find(text)]


@pytest.fixture
def project_folder(tmp_path, monkeypatch):
    """A stand-in for the folder that the examples are run from, so that they can write files."""
    for folder in ("elsp/examples", "docs/samples"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.py*"))
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("project_folder", "short_searches")
@pytest.mark.parametrize("text", pages_with(commands))
def test_the_commands_run(text, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["elsp"])
    monkeypatch.setattr(runpy, "run_module", lambda name, run_name: print("Serving", name))
    for arguments in commands(text):
        status, (out, err) = main(arguments), capsys.readouterr()
        assert status == 0, (arguments, err)
        assert out


@pytest.mark.usefixtures("project_folder", "short_searches")
@pytest.mark.parametrize("text", pages_with(lambda text: blocks(text, "python")))
def test_the_python_examples_run(text, monkeypatch, capsys):
    shown = []
    monkeypatch.setattr(go.Figure, "show", lambda figure: shown.append(figure))
    script = "\n".join(blocks(text, "python"))
    exec(script, {})
    printed = capsys.readouterr().out
    assert printed
    if text is PAGES[ROOT / "README.md"]:  # five lines from a table to a slowed, staggered wheel
        assert len([line for line in script.splitlines() if line]) == 5
        assert float(printed) < 61.872
        assert any(trace.name == "Slowed run" for trace in shown[0].data)


def test_each_option_has_one_row():
    defined = Counter(
        (path.name, option)
        for path, text in PAGES.items()
        for first, _ in rows(text)
        for option in re.findall(f"(?:^|, )`({OPTION})", first)
    )
    assert defined == Counter(("command-line.md", option) for option in options())


def test_every_option_that_is_named_exists():
    for path, text in PAGES.items():
        named = set(re.findall(f"`({OPTION})", text))
        assert named <= options(), path.name


def test_each_public_name_has_one_row():
    listed = [name for first, _ in rows(LIBRARY) for name in re.findall(r"`(\w+)", first)]
    assert sorted(listed) == sorted(elsp.__all__)


def test_the_fields_and_keywords_that_the_library_page_names_exist():
    functions = [each for name in elsp.__all__ if inspect.isfunction(each := getattr(elsp, name))]
    keywords = {*SETTINGS, *(key for f in functions for key in inspect.signature(f).parameters)}
    (paragraph,) = re.findall(r"^A keyword means.*?\n\n", LIBRARY, re.S | re.M)
    assert set(re.findall(r"`(\w+)`", paragraph)) <= keywords | set(elsp.__all__)
    for first, rest in rows(LIBRARY.partition("## Classes")[2].partition("## Errors")[0])[1:]:
        kind = getattr(elsp, first.strip("`"))
        known = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
        elsewhere = {"genetic", "solve", "True"}
        assert set(re.findall(r"`(\w+)", rest)) - elsewhere <= known, first


def anchors(text):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", text), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            if not target.exists() or (anchor and anchor not in anchors(target.read_text("utf-8"))):
                broken.append((path.name, file, anchor))
    assert not broken
