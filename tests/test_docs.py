"""The manual's examples run, and its links lead somewhere.

A page's `python` blocks run in order in one namespace, and so does each `rsp` line of its `sh` blocks.
"""

import re
import shlex
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

import rspcore
from rspcore.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    for language, code in re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if language == "python":
            yield code
        else:
            lines = (shlex.split(line, comments=True) for line in code.replace("\\\n", "").splitlines())
            yield from (words[1:] for words in lines if words[:1] == ["rsp"] and words[1] != "serve")


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "data", tmp_path / "data")
    namespace = {}
    for example in examples(page):
        if isinstance(example, str):
            exec(compile(example, page.name, "exec"), namespace)
        else:
            capfd.readouterr()
            assert main(example) == 0, example
            files = [Path(name) for flag, name in pairwise(example) if flag in ("-o", "--report")]
            assert all(file.stat().st_size for file in files), example
            assert files or len(capfd.readouterr().out.splitlines()) > 1, example


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_every_page_and_public_name_is_listed():
    readme, interface = PAGES[0].read_text("utf-8"), (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [page.name for page in PAGES[2:] if f"(docs/{page.name})" not in readme] == []
    assert [name for name in rspcore.__all__ if f"`{name}" not in interface] == []
