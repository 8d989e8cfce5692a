"""The links and source paths in the Markdown files lead somewhere."""

import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
FENCED_CODE = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
# MQTT topics start with `windstream/` too, so a path must end in a slash or a file extension.
SOURCE_PATH = re.compile(
    r"(?<![\w/.-])(?:windstream|tests|benchmarks|deploy|scripts|docs)/(?:[\w.-]+/)*(?:[\w.-]+\.[a-z]+)?(?=[`\s)]|$)"
)
BENCHMARK = re.compile(r"python -m (benchmarks[\w.]*\w)")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose_of(page):
    return FENCED_CODE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from headings: lower case, no punctuation, and a number on each repeat."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    slugs = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {
        f"{slug}-{repeat}" if repeat else slug for slug, count in slugs.items() for repeat in range(count)
    }


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


def missing_paths(page):
    text = page.read_text(encoding="utf-8")
    paths = SOURCE_PATH.findall(text) + [name.replace(".", "/") for name in BENCHMARK.findall(text)]
    return [path for path in paths if not (ROOT / path).exists() and not (ROOT / f"{path}.py").exists()]


@each_page
def test_relative_links_and_anchors_resolve(page):
    assert broken_links(page) == []


@each_page
def test_source_paths_exist(page):
    assert missing_paths(page) == []


def test_the_readme_lists_every_page():
    readme = prose_of(ROOT / "README.md")
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"(docs/{page.name})" not in readme] == []


def test_broken_links_and_paths_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `title`\n[a](#a-title) [b](page.md#absent) [c](absent.md) [d](https://example.org)\n"
        "`windstream/cli/` `windstream/absent/` `windstream/absent.py` `windstream/alerts/STATION`\n"
        "`python -m benchmarks.absent`"
    )
    assert broken_links(page) == ["page.md#absent", "absent.md"]
    assert missing_paths(page) == ["windstream/absent/", "windstream/absent.py", "benchmarks/absent"]
