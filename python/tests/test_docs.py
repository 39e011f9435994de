"""The Python in the docs runs as it is written."""

import pathlib
import re

import pytest

DOCS = pathlib.Path(__file__).parents[2] / "docs"


def names_after(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        exec(block, names)
    return names


def test_the_tutorial_goes_from_a_codebook_to_a_figure():
    names = names_after("tutorial.md")
    assert names["counted"] == pytest.approx(names["row"]["ber"], rel=0.2)
    assert len(names["rows"]) == 10 and set(names["own"]["receiver"]) == {"python:nearest_mean"}
    assert pathlib.Path("comparison.pdf").read_bytes().startswith(b"%PDF")


def test_the_manual_runs_and_lists_every_public_name():
    names = names_after("python.md")
    assert len(names["rows"]) == 9 and pathlib.Path("ber.pdf").exists()
    manual = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in names["mcvd"].__all__ if not re.search(rf"`{name}\b", manual)] == []
