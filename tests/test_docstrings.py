"""Whatever is public says first what it is for."""

import ast

import pytest

import elsp
from tests.helpers import ROOT


def test_every_module_has_a_docstring():
    trees = {path: ast.parse(path.read_text("utf-8")) for path in ROOT.glob("elsp/**/*.py")}
    assert trees
    assert not [path for path, tree in trees.items() if not ast.get_docstring(tree)]


@pytest.mark.parametrize("name", elsp.__all__)
def test_a_public_name_opens_with_a_sentence_about_itself(name):
    """Not about one of its fields, nor with the signature that a dataclass gets by default."""
    first = (getattr(elsp, name).__doc__ or "").partition("\n")[0]
    assert first[:1].isupper()
    assert first.endswith(".")
    assert not first.startswith(f"{name}(")
