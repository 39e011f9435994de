"""Designed codes as objects."""

import pathlib
import pickle

import mcvd
import numpy as np
import pytest

LINK = {"molecules": 60, "memory": 6}
SEARCH = {"length": 6, "message_bits": 2, "steps": 3000}
EVERY_WORD = np.arange(64)[:, None] >> np.arange(6) & 1


@pytest.fixture(scope="module")
def found():
    return mcvd.design(**SEARCH, **LINK)


def test_the_rows_and_the_file_are_the_commands(command):
    flags = "--length 6 --message-bits 2 --steps 3000 --molecules 60,70 --memory 6 --max-weight 2"
    theirs = command.rows(f"design {flags} --systematic --out mine.csv")
    written = pathlib.Path("mine.csv").rename("theirs.csv").read_text()
    wishes = {"molecules": [60, 70], "max_weight": 2, "systematic": True, "out": "mine.csv"}
    ours = mcvd.design(**SEARCH, **LINK | wishes)
    assert [row | {"seconds": 0} for row in ours] == [row | {"seconds": 0} for row in theirs]
    assert pathlib.Path("mine.csv").read_text() == written


def test_the_decoder_stays_with_the_code_wherever_it_goes(found):
    found.save("mine.csv")
    decoded = found.code.decode(EVERY_WORD)
    assert not np.array_equal(decoded, found.code.decode(EVERY_WORD, decoder="nearest"))
    from_file = mcvd.Code("file:mine.csv")
    pickled = pickle.loads(pickle.dumps([found, from_file]))
    copies = [from_file, pickled[0].code, pickled[1], mcvd.Code(found.code, name="other")]
    for copy in copies:
        assert np.array_equal(copy.decode(EVERY_WORD), decoded)
    rows = [mcvd.ber(code, words=1e4, **LINK)[0] for code in [found.code, *copies]]
    assert len({row["bit_errors"] for row in rows}) == 1 and rows[-1]["code"] == "other"


def test_ber_confirms_the_designs_row(found):
    [row] = mcvd.ber(found.code, threshold=found[0]["threshold"], method="exact", **LINK)
    assert row["ber_low"] <= found[0]["ber_high"] and found[0]["ber_low"] <= row["ber_high"]
    with pytest.raises(TypeError, match=r"\.code"):
        mcvd.ber(found)


def test_a_matrix_can_be_permuted():
    words = mcvd.Code("ckm:2,3").words()
    permuted = mcvd.design(permute=words, steps=500, **LINK).code.words()
    assert sorted(permuted.T.tolist()) == sorted(words.T.tolist())


def test_a_code_for_the_sequence_receiver_is_its_words_alone():
    link = {"molecules": 12, "memory": 6, "receiver": "sequence", "precision": 0.3}
    found = mcvd.design(length=18, message_bits=9, steps=1e5, out="long.csv", **link)
    words = np.loadtxt("long.csv", delimiter=",")
    messages = np.arange(512)[:, None] >> np.arange(9)[::-1] & 1
    assert np.array_equal(found.code.encode(messages), words)
    for code in [pickle.loads(pickle.dumps(found)).code, "file:long.csv"]:
        assert mcvd.ber(code, **link)[0]["ber"] == found[0]["ber"] > 0
