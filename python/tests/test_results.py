"""Rows in pandas, in a pickle and in a notebook."""

import pickle
from xml.etree import ElementTree

import mcvd
import numpy as np
import pandas as pd
import pytest

NAME = '<script>alert("a & b")</script>'


@pytest.fixture(scope="module")
def result():
    code = mcvd.Code([[0, 0, 0], [1, 1, 1]], name=NAME)
    return mcvd.ber(code, molecules=[10, 10_000], memory=1, words=1000)


def test_a_result_is_a_sequence_of_rows(result):
    assert len(result) == 2 and result[0]["ber"] > 0 and result[-1]["ber"] is None
    assert result[:1] + result == [result[0], *result]
    assert result["molecules"].tolist() == [10, 10_000] and np.isnan(result["ber"][1])


def test_pandas_takes_it_and_plot_takes_the_frame(result):
    frame = pd.DataFrame(result)
    assert list(frame.columns) == list(result[0]) and frame["ber"][0] == result[0]["ber"]
    assert mcvd.plot(frame) == mcvd.plot(result) == result.figure()


def test_it_pickles_whole(result):
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy._repr_html_() == result._repr_html_()
    code = pickle.loads(pickle.dumps(mcvd.Code(np.eye(2), name="mine")))
    assert (code.name, code.words().tolist()) == ("mine", [[1, 0], [0, 1]])


def test_a_notebook_gets_a_table_and_a_figure_with_text_as_text(result):
    page = ElementTree.fromstring(result._repr_html_().replace("<br>", "<br/>"))
    header, *rows = ([cell.text for cell in row] for row in page.iter("tr"))
    last = dict(zip(header, rows[1], strict=True))
    assert (last["code"], last["molecules"], last["ber"][:2]) == (NAME, "10000", "< ")
    assert NAME in [text.text for text in page.iter("{http://www.w3.org/2000/svg}text")]
    assert "<script" not in mcvd.code(mcvd.Code(np.eye(2), name=NAME))._repr_html_()


def test_a_long_result_shows_its_ends_and_says_why_it_has_no_figure():
    result = mcvd.channel(distance=range(6, 106))
    assert "(3940 more rows)" in repr(result) and "(3940 more rows)" in result._repr_html_()
    with pytest.raises(ValueError, match="100 curves"):
        result.figure()


def test_warnings_point_at_the_callers_line():
    with pytest.warns(UserWarning, match="almost no molecule arrives") as warned:
        mcvd.ber("uncoded", diffusion=1e-9, words=100)
    assert warned[0].filename == __file__


def test_a_column_keeps_its_values_as_they_are():
    rows = mcvd.ber("uncoded", "repetition:2", receiver="per-slot", memory=2, words=100)
    assert rows["threshold"].tolist() == [row["threshold"] for row in rows]
    with pytest.raises(KeyError, match="choose from code, label"):
        rows["BER"]


def test_pandas_objects_are_taken_by_their_values():
    for sweep in [pd.Series([3, 4], index=[7, 8]), pd.DataFrame([3, 4]), pd.Index([3, 4])]:
        rows = mcvd.ber("uncoded", noise_variance=sweep, memory=1, words=10)
        assert rows["noise_variance"].tolist() == [3, 4]
    for dtype in ["Int64", "boolean", "Float32"]:
        words = pd.DataFrame([[0, 1], [1, 1]]).astype(dtype)
        assert mcvd.Code(words).words().tolist() == [[0, 1], [1, 1]]
        words.iloc[1, 0] = pd.NA
        with pytest.raises(ValueError, match=r"at index \[1, 0\] is no bit"):
            mcvd.Code(words)


def test_the_rows_of_particles_serve_as_taps_under_the_rules_of_a_file():
    rows = mcvd.particles(molecules=1e4, memory=5, slot=0.2)
    for taps in [rows, pd.DataFrame(rows), pd.DataFrame(rows)["tap"], rows["tap"]]:
        assert mcvd.taps(taps=taps).tolist() == rows["tap"].tolist()
    with pytest.raises(ValueError, match=r"^taps.* for a slot of 0\.2 s"):
        mcvd.ber("uncoded", taps=rows, slot=0.3)
    with pytest.raises(ValueError, match="not one slot apart"):
        mcvd.taps(taps=mcvd.channel(distance=[8, 9]))


def test_other_taps_make_another_curve():
    sweep = {"molecules": [10, 20], "words": 100}
    one, other = (mcvd.ber("uncoded", taps=taps, **sweep) for taps in [[0.3, 0.2], [0.3, 0.1]])
    assert one[0]["taps"] != other[0]["taps"]
    assert other[0]["taps"] in mcvd.plot(one + other).svg
