"""The dashboard's sources, as text."""

import json
import re

import pytest

from windstream.model.observations import Note, Weather
from windstream.quality.health import Fault
from windstream.quality.registry import CHECKS
from windstream.web.dashboard import STATIC

SCRIPTS = {path: path.read_text(encoding="utf-8") for path in STATIC.rglob("*.js")}
LANGUAGES = [path.stem for path in (STATIC / "locales").glob("*.json") if "." not in path.stem]


def locale(name):
    return json.loads((STATIC / "locales" / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_text_is_translated_and_no_translation_is_left_over(language):
    used = {text for script in SCRIPTS.values() for text in re.findall(r'\bt\(\s*"([^"]+)"', script)}
    translations = locale(language)
    assert used ^ translations.keys() == set()
    for text, translation in translations.items():
        assert sorted(re.findall(r"{\w+}", text)) == sorted(re.findall(r"{\w+}", translation)), text


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_services_flags_are_translated(language):
    names = [*(check.name for check in CHECKS), *Note.__members__, *Weather.__members__, *Fault]
    translations = locale(f"{language}.service")
    assert {name.lower().replace("_", " ") for name in names} - translations.keys() == set()
    for text, translation in translations.items():
        assert text.count("#") == translation.count("#"), text


def test_every_import_is_there_and_is_used():
    for path, script in SCRIPTS.items():
        for names, source in re.findall(r'import {([^}]+)} from "([^"]+)"', script):
            exports = SCRIPTS[(path.parent / source).resolve()]
            for name in re.findall(r"\w+", names):
                assert re.search(rf"export (async )?(function|const|class) {name}\b", exports), (
                    path.name,
                    name,
                )
                assert len(re.findall(rf"\b{name}\b", script)) > 1, (path.name, name)
