"""Solving, labels and the y range."""

import json

import mcvd
import numpy as np
import pytest


def test_solving_gives_the_rows_of_the_command(command):
    line = "ber uncoded --memory 3 --target-ber 1e-2,1e-3 --solve slot --label Mine --format json"
    ours = mcvd.ber("uncoded", memory=3, target_ber=[1e-2, 1e-3], solve="slot", label="Mine")
    theirs = json.loads(command(line, check=True).stdout)
    assert [row | {"seconds": 0} for row in ours] == [row | {"seconds": 0} for row in theirs]
    assert "Mine" in ours.figure().svg and "<table>" in ours._repr_html_()


def test_a_receiver_of_your_own_is_solved_for():
    def at_ten(counts):
        return counts >= 10

    asked = {"memory": 1, "target_ber": 1e-2, "solve": "molecules"}
    own = mcvd.ber("uncoded", receiver=at_ten, **asked)[0]
    exact = mcvd.ber("uncoded", threshold=10, **asked)[0]
    assert own["solved_low"] <= exact["molecules"] <= own["solved_high"]


def test_the_slot_of_a_response_in_an_array_is_solved_for():
    times = np.arange(1, 201) / 100
    response = np.column_stack([times, 0.02 * np.exp(-times / 0.2)])
    row = mcvd.ber("uncoded", taps=response, target_ber=1e-3, solve="slot")[0]
    assert row["ber"] == pytest.approx(1e-3, rel=0.05)
    assert mcvd.ber("uncoded", taps=response, slot=0.95 * row["slot"])[0]["ber"] > 1e-3


def test_a_y_range_reaches_the_figure():
    rows = mcvd.ber("uncoded", memory=3, molecules=[50, 99], y_range=(1e-9, 1))
    assert rows.figure().svg == mcvd.plot(rows, y_range=[1e-9, 1]).svg != mcvd.plot(rows).svg
