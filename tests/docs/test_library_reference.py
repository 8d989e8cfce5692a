import doctest
from importlib import import_module

import pytest

from scripts.library_reference import GUIDES, PAGE, render, stable_names

STABLE = [each for package in GUIDES for each in stable_names(package)]
EXAMPLES = [
    pytest.param(package, each, id=each.name)
    for package in GUIDES
    for each in stable_names(package)
    if ">>>" in each.docstring
]


def test_the_page_is_up_to_date():
    is_current = PAGE.read_text(encoding="utf-8") == render()
    assert is_current, "docs/library.md is stale: run `make docs`"


@pytest.mark.parametrize("package", GUIDES)
def test_the_page_has_every_stable_name(package):
    section = PAGE.read_text(encoding="utf-8").split(f"## `windstream.{package}`\n")[1].split("\n## ")[0]
    names = import_module(f"windstream.{package}").__all__
    assert [name for name in names if f"### `{name}`\n" not in section] == []


def test_every_stable_name_has_a_docstring():
    assert [each.name for each in STABLE if not each.docstring] == []


@pytest.mark.parametrize(("package", "definition"), EXAMPLES)
def test_an_example_runs_with_only_its_package_imported(package, definition):
    names = {each.name: each.value for each in stable_names(package)}
    example = doctest.DocTestParser().get_doctest(definition.docstring, names, definition.name, None, None)
    assert doctest.DocTestRunner().run(example).failed == 0
