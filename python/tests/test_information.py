"""Information rates and limits."""

import mcvd
import pytest

QUICK = {"memory": 2, "precision": 0.03, "molecules": [5, 10]}


def rates(rows):
    return [(row["input"], row["density"], row["bits_per_slot"]) for row in rows]


def test_rows_are_the_commands(command):
    theirs = command.rows(
        "information --input independent --input hamming:7,4 --density auto --memory 2 "
        "--precision 0.03 --molecules 5,10"
    )
    ours = mcvd.information(["independent", mcvd.Code("hamming:7,4")], density="auto", **QUICK)
    assert rates(ours) == rates(theirs) and len(ours) == 4
    assert "Achievable rate" in ours.figure().svg


def test_an_input_may_be_a_matrix_of_words():
    words = mcvd.Code("ckm:3,4").words()
    given, named = (mcvd.information(input=each, **QUICK) for each in [words, "ckm:3,4"])
    assert given[0]["bits_per_slot"] == named[0]["bits_per_slot"]
    with pytest.raises(ValueError, match="markov:2"):
        mcvd.information("markov")


def test_a_limit_is_drawn_by_ber_and_by_plot():
    link = {"memory": 1, "molecules": [20, 40], "words": 1000}
    rows = mcvd.ber("hamming:7,4", limit=True, **link)
    assert rows[0]["limit_low"] < rows[0]["limit_molecules"] < rows[0]["limit_high"]
    assert ">Limit<" in rows.figure().svg
    assert mcvd.plot(mcvd.ber("hamming:7,4", **link), limit=True).svg == rows.figure().svg
