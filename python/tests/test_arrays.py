"""Codes and the channel on NumPy arrays."""

import pickle

import mcvd
import numpy as np
import pandas as pd
import pytest

WORDS = [[0, 0, 0, 0, 0], [0, 1, 0, 1, 1], [1, 0, 1, 0, 1], [1, 1, 1, 1, 0]]
DTYPES = [bool, "i1", "u2", ">i4", "i8", "u8", "f2", "f4", ">f8", np.longdouble, complex, object]


def layouts(values, dtype):
    array = np.array(values, dtype)
    frozen = array.copy()
    frozen.flags.writeable = False
    return [frozen, np.asfortranarray(array), array[::-1].copy()[::-1], array.repeat(2, 0)[::2]]


@pytest.mark.parametrize("dtype", [*DTYPES, str])
def test_any_dtype_and_order_holds_bits(dtype):
    messages = [[0, 0], [0, 1], [1, 0], [1, 1]]
    for words, sent in zip(layouts(WORDS, dtype), layouts(messages, dtype), strict=True):
        code = mcvd.Code(words)
        assert (code.length, code.message_bits, code.distance) == (5, 2, 3)
        assert code.words().tolist() == code.encode(sent).tolist() == WORDS
        assert code.decode(words).tolist() == messages
        assert np.array_equal(mcvd.transmit(words), mcvd.transmit(WORDS))


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", np.longdouble, complex, object])
def test_any_dtype_and_order_holds_taps(dtype):
    for taps in layouts([0.5, 0.25, 0.125], dtype):
        assert mcvd.taps(taps=taps).tolist() == [0.5, 0.25, 0.125]
        assert mcvd.taps(taps=taps[:, None], memory=2).tolist() == [0.5, 0.25]


def test_narrow_floats_may_sum_to_one():
    assert mcvd.taps(taps=np.array([0.6, 0.3, 0.1], "f4")) == pytest.approx([0.6, 0.3, 0.1])


@pytest.mark.parametrize("value", [0.5, np.nan, np.inf, 2, 256, 257, -1, 2**64, 10**400, 1j, None])
def test_what_is_no_bit_is_refused_wherever_bits_go(value):
    for call in [
        lambda: mcvd.Code([[0, 0], [1, value]]),
        lambda: mcvd.encode("uncoded", [0, value]),
        lambda: mcvd.decode("uncoded", np.array([0, value])),
        lambda: mcvd.transmit([0, value]),
    ]:
        with pytest.raises(ValueError, match=r"at index \[(1, )?1\] is no bit"):
            call()


VAST = np.broadcast_to(np.uint8(0), (2**20, 2**20))


@pytest.mark.parametrize(
    ("call", "error", "says"),
    [
        (lambda: mcvd.Code([[0, 1], [1]]), ValueError, "ragged"),
        (lambda: mcvd.Code(["01", "1"]), ValueError, "ragged"),
        (lambda: mcvd.Code([0, 1, 1, 0]), ValueError, "one word a row"),
        (lambda: mcvd.Code(np.zeros((2, 0))), ValueError, "one word a row"),
        (lambda: mcvd.Code(np.eye(3)), ValueError, "power of two"),
        (lambda: mcvd.Code(np.zeros((2, 3))), ValueError, "are the same"),
        (lambda: mcvd.Code(np.eye(2, 5000)), ValueError, "4096"),
        (lambda: mcvd.Code(VAST), ValueError, "limit"),
        (lambda: mcvd.Code(5), TypeError, "not int"),
        (lambda: mcvd.Code(WORDS, name="a\nb"), ValueError, "one line"),
        (lambda: mcvd.Code("ckm:64,65").words(), ValueError, "limit"),
        (lambda: mcvd.encode("ckm:3,4", np.zeros((3, 6))), ValueError, "one a row"),
        (lambda: mcvd.encode("uncoded", range(10**30)), ValueError, "limit"),
        (lambda: mcvd.encode("repetition:4095", np.zeros(2**20)), ValueError, "limit"),
        (lambda: mcvd.encode("uncoded", np.ma.array([0, 1], mask=[0, 1])), ValueError, "masked"),
        (lambda: mcvd.encode("uncoded", np.zeros(2, "m8[s]")), TypeError, "0s and 1s"),
        (lambda: mcvd.encode("uncoded", "01", bytes=True), TypeError, "bytes"),
        (lambda: mcvd.decode("ckm:3,4", [0] * 8, decoder="best"), ValueError, "native or nearest"),
        (lambda: mcvd.taps(taps=[0.5, np.nan]), ValueError, "tap 2 is NaN"),
        (lambda: mcvd.taps(taps=[0.9, 0.9]), ValueError, "sum to 1.8"),
        (lambda: mcvd.taps(taps=[]), ValueError, "no tap"),
        (lambda: mcvd.taps(taps=np.eye(2) / 4), ValueError, "one row or one column"),
        (lambda: mcvd.taps(taps=[0.5j]), TypeError, "real"),
        (lambda: mcvd.taps(taps=VAST), ValueError, "limit"),
        (lambda: mcvd.taps(taps=[0.5], distance=9), ValueError, "no effect"),
        (lambda: mcvd.taps(slot=[0.1, 0.2]), ValueError, "single value"),
        (lambda: mcvd.transmit(WORDS, refresh=True), ValueError, "code="),
        (lambda: mcvd.transmit([0, 1], code=WORDS), ValueError, "inside a word"),
        (lambda: mcvd.ber(), ValueError, "no code"),
        (lambda: mcvd.ber("uncoded", molecules=range(1, 10**30)), ValueError, "limit"),
        (lambda: mcvd.ber("uncoded", molecules=[]), ValueError, "empty"),
        (lambda: mcvd.ber("uncoded", molecules=True), ValueError, "whole number"),
        (lambda: mcvd.ber("uncoded", molecules=b"d"), TypeError, "bytes"),
        (lambda: mcvd.ber("uncoded", molecules=[[1, 2]]), TypeError, "list"),
        (lambda: mcvd.ber("uncoded", molecule=5), TypeError, "did you mean molecules"),
        (lambda: mcvd.ber("uncoded", quiet="no"), TypeError, "True or False"),
        (lambda: mcvd.ber("uncoded", words=1e14, plot="none/a.svg"), FileNotFoundError, "a.svg"),
        (
            lambda: mcvd.ber(mcvd.Code(WORDS, name="a"), mcvd.Code(np.eye(2), name="a")),
            ValueError,
            "two codes",
        ),
        (lambda: mcvd.plot([{"code": "a"}]), ValueError, "^results has no column"),
    ],
)
def test_bad_input_is_named(call, error, says):
    with pytest.raises(error, match=says):
        call()


@pytest.mark.parametrize("spec", ["ckm:3,4", "ckm:64,65", "socc:2,1,6", "isi-free:4,2,1"])
def test_messages_make_the_round_trip_in_any_shape(command, spec):
    code = pickle.loads(pickle.dumps(mcvd.Code(spec)))
    messages = np.random.default_rng(1).integers(0, 2, (2, 2500, code.message_bits))
    words = code.encode(messages)
    lines = command(f"encode {spec}", input="".join(map(str, messages.flat))).stdout.split()
    assert words.shape == (2, 2500, code.length)
    assert "".join(lines) == "".join(map(str, words.flat))
    assert np.array_equal(code.decode(words), messages)
    assert np.array_equal(code.decode(words.ravel()), messages.ravel())
    assert code.decode(code.encode(messages[0, :0])).shape == (0, code.message_bits)
    for file in [b"", b"\0\x80 file"]:
        assert mcvd.decode(spec, mcvd.encode(spec, file, bytes=True), bytes=True) == file


def test_lists_of_codes_are_told_from_matrices():
    def names(*codes):
        return list(dict.fromkeys(mcvd.isi(*codes)["code"]))

    [name] = names(WORDS)
    assert names(["00000", "01011", "10101", "11110"]) == names(list(np.array(WORDS))) == [name]
    assert names([WORDS, "uncoded"]) == names(np.array(WORDS), "uncoded") == [name, "uncoded"]
    assert len(names([np.eye(2), np.eye(4)])) == 2


@pytest.mark.parametrize("counts", ["binomial", "multinomial", "poisson", "gaussian"])
@pytest.mark.parametrize("refresh", [False, True])
def test_counts_have_the_mean_and_variance_of_the_model(counts, refresh):
    code = mcvd.Code("repetition:4")
    words = np.random.default_rng(2).integers(0, 2, (10_000, 4))
    link = {"molecules": 400, "budget": "energy", "noise_variance": 3, "memory": 12}
    got = mcvd.transmit(words, code=code, counts=counts, refresh=refresh, **link)

    def summed(taps):
        streams = words if refresh else words.reshape(1, -1)
        sums = [np.convolve(stream, 100 * taps)[: len(stream)] for stream in streams]
        return np.reshape(sums, words.shape)

    taps = mcvd.taps(memory=12)
    variance = 3 + summed(taps if counts == "poisson" else taps * (1 - taps))
    scores = (got - summed(taps)) / np.sqrt(variance)
    assert abs(scores.mean()) < 0.025 and abs(scores.var() - 1) < 0.035


def test_counts_repeat_for_the_same_bits_and_seed_alone():
    ones = np.ones(50)
    assert np.array_equal(mcvd.transmit(ones, seed=3), mcvd.transmit(ones, seed=3))
    assert not np.array_equal(mcvd.transmit(ones, seed=3), mcvd.transmit(ones, seed=4))
    assert not np.array_equal(mcvd.transmit([*ones, 0])[:50], mcvd.transmit([*ones, 1])[:50])
    assert mcvd.transmit([]).shape == (0,)


def test_codes_are_equal_by_name_and_words():
    assert len({mcvd.Code("ckm:3,4"), mcvd.Code(" ckm:3, 4"), mcvd.Code("ckm:4,5")}) == 2
    assert mcvd.Code(WORDS) == mcvd.Code(np.array(WORDS)) != mcvd.Code(WORDS, name="mine")
    assert mcvd.Code(WORDS, name="mine") != mcvd.Code(WORDS[::-1], name="mine")


@pytest.mark.parametrize("holder", [list, iter, np.array, pd.Series])
def test_specs_may_come_in_any_list(holder):
    specs = ["uncoded", "repetition:3"]
    assert mcvd.isi(holder(specs)) == mcvd.isi(*specs)
