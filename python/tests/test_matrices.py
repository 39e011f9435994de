"""Codes from matrices, and responses with their times."""

import pathlib
import pickle
import warnings

import mcvd
import numpy as np
import pytest
import scipy.io
import scipy.sparse

HAMMING = mcvd.Code("hamming:7,4")
G = HAMMING.encode(np.eye(4))
H = np.hstack([G[:, 4:].T, np.eye(3)])


def test_a_matrix_or_its_file_gives_the_code():
    np.savetxt("g.txt", G)
    np.save("h.npy", H)
    for code in [
        mcvd.Code.from_generator(G),
        mcvd.Code.from_checks(H.astype(bool), name="mine"),
        mcvd.Code.from_generator(pathlib.Path("g.txt"), name="mine"),
        mcvd.Code("linear:g.txt"),
        mcvd.Code("checks:h.npy"),
    ]:
        assert (code.words() == HAMMING.words()).all()
        assert pickle.loads(pickle.dumps(code)) == code
    with pytest.raises(ValueError, match="full rank"):
        mcvd.Code.from_generator(G[[0, 1, 1]])


def test_a_code_of_too_many_words_to_list_is_pickled_and_renamed():
    code = mcvd.Code.from_checks(np.arange(1, 256) >> np.arange(8)[:, None] & 1)
    copy = pickle.loads(pickle.dumps(mcvd.Code(code, name="long")))
    message = np.arange(247) % 3 == 0
    word = code.encode(message)
    word[100] ^= 1
    assert (copy.decode(word) == message).all()
    assert mcvd.ber(copy, words=10, threshold=50)[0]["code"] == "long"


def test_a_matrix_as_a_codebook_is_warned_of_once():
    with pytest.warns(UserWarning, match="from_generator"):
        code = mcvd.Code(G)
    with warnings.catch_warnings(action="error"):
        pickle.loads(pickle.dumps(code))
        mcvd.Code(np.eye(8))
    with pytest.raises(ValueError, match="from_checks"):
        mcvd.Code(H)


def test_a_response_with_its_times_is_summed_into_slots():
    times, shares = np.arange(1, 301) * 0.01, mcvd.taps(slot=0.01, memory=300)
    rows = [
        {"time (ms)": 1e3 * time, "share": share} for time, share in zip(times, shares, strict=True)
    ]
    settings = {"slot": [0.2, 0.3], "budget": "energy-time", "memory": 4, "method": "exact"}
    formula = [row["ber"] for row in mcvd.ber("ckm:4,5", **settings)]
    for response in [rows, np.column_stack([times, shares])]:
        assert mcvd.taps(taps=response, slot=0.3) == pytest.approx(mcvd.taps(memory=10))
        given = mcvd.ber("ckm:4,5", taps=response, **settings)
        assert [row["ber"] for row in given] == pytest.approx(formula, rel=1e-3)


def test_sparse_checks_too_large_to_unpack_give_one_code_in_every_form():
    checks, length = 8000, 16000
    rows = np.arange(checks)
    places = [(rows, rows), (rows, (7 * rows + 3) % checks), (rows, checks + rows)]
    places.append((rows[1:], checks + rows[:-1]))
    places = tuple(np.hstack(places))
    matrix = scipy.sparse.csr_array((np.ones(len(places[0])), places), shape=(checks, length))
    scipy.io.savemat("h.mat", {"H": matrix.tocsc(), "other": np.eye(3)})
    scipy.sparse.save_npz("h.npz", matrix)
    code = mcvd.Code.from_checks(matrix)
    message = np.random.default_rng(1).integers(0, 2, length - checks)
    word = code.encode(message)
    assert (word[:checks] == message).all() and not (matrix @ word % 2).any()
    for same in [pickle.loads(pickle.dumps(code)), *map(mcvd.Code.from_checks, ["h.mat", "h.npz"])]:
        assert (same.encode(message) == word).all()
    scipy.sparse.save_npz("twice.npz", 2 * matrix)
    for wrong in [2 * matrix, "twice.npz"]:
        with pytest.raises(ValueError, match="2"):
            mcvd.Code.from_checks(wrong)


def test_a_pickled_code_keeps_the_checks_that_the_iterative_receiver_works_on():
    code = mcvd.Code.from_checks(np.vstack([H, (H[0] + H[1]) % 2]))
    codes = [code, pickle.loads(pickle.dumps(code)), mcvd.Code.from_checks(H)]
    with warnings.catch_warnings(action="ignore"):
        rows = [mcvd.ber(it, receiver="iterative", molecules=20, words=3000)[0] for it in codes]
    assert rows[0]["bit_errors"] == rows[1]["bit_errors"] != rows[2]["bit_errors"]
