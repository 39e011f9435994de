"""Notes and warnings from the compiled code."""

import pathlib

import mcvd
import pytest

NOTE = "note: 50:50:150 is read as MATLAB's START:STEP:END, which gives 3 values from 50 to 150\n"
QUICK = {"words": 100, "threshold": 9, "memory": 4, "tail": "steady"}


def test_a_note_shows_once_in_each_call_unless_it_is_quiet(capsys):
    for quiet in [False, True, False]:
        rows = mcvd.ber("uncoded", "hamming:7,4", molecules="50:50:150", quiet=quiet, **QUICK)
        assert capsys.readouterr().err == ("" if quiet else NOTE)
    assert rows["molecules"].tolist() == [50, 100, 150] * 2
    assert (rows[-1]["length"], rows[-1]["message_bits"]) == (7, 4)


def test_a_note_comes_before_an_error_and_from_a_call_without_rows(capsys):
    with pytest.raises(ValueError, match="sweep 3 links"):
        mcvd.transmit([1, 0], molecules="50:50:150")
    assert capsys.readouterr().err == NOTE


def test_a_note_reaches_the_report(capsys):
    pathlib.Path("study.toml").write_text("codes = ['uncoded']\nmolecules = '50:50:150'")
    mcvd.run("study.toml", words=100)
    assert NOTE in capsys.readouterr().err
    assert "gives 3 values" in pathlib.Path("study-report/report.html").read_text()
