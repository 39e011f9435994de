"""`transmit` and `receive`, and their files as NumPy and SciPy read and write them."""

import pathlib

import mcvd
import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, savemat
from scipy.sparse import csc_array

CODE = mcvd.Code("ckm:3,4")
LINK = {"molecules": 30, "noise_variance": 1, "threshold": 6}
FLAGS = "--molecules 30 --noise-variance 1 --threshold 6"


@pytest.mark.parametrize("words", [3, 140_000])
@pytest.mark.parametrize("name", ["a.npy", "a.mat", "a.csv"])
def test_files_hold_what_was_sent_and_are_the_commands(command, name, words):
    sent = mcvd.transmit(code=CODE, words=words, out=name, **LINK)
    assert np.array_equal(CODE.encode(sent.messages), sent.bits)
    rows = {
        "a.npy": np.load,
        "a.mat": loadmat,
        "a.csv": lambda name: pd.read_csv(name, dtype={"message": str}),
    }[name](name)
    texts = np.array([f"{message:03b}" for message in range(8)])[sent.messages @ [4, 2, 1]]
    expected = {
        "bit": sent.bits,
        "count": sent.counts,
        "word": np.arange(1, words + 1).repeat(8),
        "position": np.tile(np.arange(1, 9), words),
        "message": texts.repeat(8),
    }
    for field, values in expected.items():
        assert np.array_equal(np.ravel(rows[field]), values.ravel()), field
    messages = mcvd.receive(CODE, sent.counts, **LINK)
    assert np.array_equal(mcvd.receive(CODE, name, **LINK), messages.ravel())
    assert np.array_equal(mcvd.receive(CODE, rows, **LINK), messages.ravel())
    command(f"transmit --code {CODE.name} --words {words} {FLAGS} --out b{name}", check=True)
    assert pathlib.Path(f"b{name}").read_bytes() == pathlib.Path(name).read_bytes()


def test_given_bits_have_the_commands_rows_and_figure(command, capsys):
    counts = mcvd.transmit("0110100", format="csv", plot="ours.svg", out="a.mat", **LINK)
    theirs = command(f"transmit 0110100 {FLAGS} --format csv --plot theirs.svg", check=True)
    assert capsys.readouterr().out == theirs.stdout
    assert pathlib.Path("ours.svg").read_text() == pathlib.Path("theirs.svg").read_text()
    saved = loadmat("a.mat")
    assert [name for name in saved if name[0] != "_"] == ["bit", "count"]
    assert np.array_equal(saved["count"], counts[:, None])


@pytest.mark.parametrize("receiver", ["threshold", "sequence"])
def test_messages_come_in_the_form_of_the_counts_and_err_as_in_ber(receiver):
    link = {"molecules": 20, "memory": 6, "receiver": receiver}
    sent = mcvd.transmit(code=CODE, words=20_000, **link)
    messages = mcvd.receive(CODE, sent.counts, **link)
    expected = mcvd.ber(CODE, words=2e5, method="sample", **link)[0]["wer"]
    assert (messages != sent.messages).any(axis=1).mean() == pytest.approx(expected, rel=0.12)
    for flat in [sent.counts.ravel().astype(np.int16), sent.counts.reshape(-1, 1)]:
        assert np.array_equal(mcvd.receive(CODE, flat, **link), messages.ravel())


def test_a_file_of_bytes_crosses_the_link():
    counts = mcvd.transmit(mcvd.encode(CODE, b"a file", bytes=True), molecules=3000)
    assert mcvd.receive(CODE, counts, bytes=True, molecules=3000) == b"a file"


def test_a_users_arrays_are_read_and_the_rest_is_named(capsys):
    counts, times = np.array([0, 57, 3, 60]), np.arange(4) * 0.3
    np.save("plain.npy", counts.astype(">u2"))
    np.save("records.npy", np.rec.fromarrays([times, counts], names="t,count"))
    np.savez("both.npz", t=times, counts=counts)
    savemat("row.mat", {"rx": counts, "count": 4}, do_compression=True)
    savemat("two.mat", {"t": times, "rx": counts})
    for name, left_out in {
        "plain.npy": "",
        "records.npy": '"t"',
        "both.npz": '"t"',
        "row.mat": '"count" = 4',
        "two.mat#rx": "",
    }.items():
        assert mcvd.receive("uncoded", name, threshold=30).tolist() == [0, 1, 0, 1], name
        assert capsys.readouterr().err.partition("left out ")[2].startswith(left_out), name
    with pytest.raises(ValueError, match="several variables"):
        mcvd.receive("uncoded", "two.mat")
    savemat("vast.mat", {"rx": csc_array((2**30, 1))})
    with pytest.raises(ValueError, match="past the limit"):
        mcvd.receive("uncoded", "vast.mat")
    np.save("gap.npy", [1, np.nan])
    with pytest.raises(ValueError, match="row 2: NaN"):
        mcvd.receive("uncoded", "gap.npy")


@pytest.mark.parametrize(
    ("call", "error", "says"),
    [
        (lambda: mcvd.receive(CODE, [5] * 11), ValueError, "inside a word"),
        (lambda: mcvd.receive(CODE, np.ones((8, 3))), ValueError, "one a row"),
        (lambda: mcvd.receive("uncoded", [1, np.nan]), ValueError, "count 2 is NaN"),
        (lambda: mcvd.transmit(), TypeError, "either"),
        (lambda: mcvd.transmit([1], words=1), TypeError, "either"),
        (lambda: mcvd.transmit(words=1e12), ValueError, "limit"),
        (lambda: mcvd.transmit([1], format="xml"), ValueError, "no format"),
    ],
)
def test_bad_input_is_named(call, error, says):
    with pytest.raises(error, match=says):
        call()
