"""Recordings as files, arrays and pandas objects."""

import pathlib
import pickle

import mcvd
import numpy as np
import pandas as pd
import pytest

CODE = mcvd.Code("ckm:3,4")
MESSAGES = np.random.default_rng(1).integers(0, 2, (20, 3))
BITS = CODE.encode(MESSAGES).ravel()
KNOWN = {"slot": 2, "slots": 160, "pilot": BITS[:96], "quiet": True}


def recorded():
    """Four samples a slot, from a channel that is fed in the first of them, with a gap."""
    released = np.zeros(4 * len(BITS) + 60)
    released[20 : 20 + 4 * len(BITS) : 4] = BITS
    samples = mcvd.transmit(released, molecules=3000, slot=0.05, noise_variance=25)
    samples[[100, 101, 500]] = np.nan
    return np.arange(len(samples)) / 2, samples


TIMES, SAMPLES = recorded()


@pytest.fixture
def files():
    pd.DataFrame({"time": TIMES, "signal": SAMPLES}).to_csv("run.csv", index=False)
    np.savetxt("pilot.txt", BITS[:96], "%d")
    return "trace run.csv --slot 2 --slots 160 --pilot pilot.txt"


def test_the_rows_the_text_and_the_files_are_the_commands(command, files):
    theirs = command.rows(f"{files} --code ckm:3,4 --save-taps theirs.csv --plot theirs.svg")
    known = KNOWN | {"pilot": pathlib.Path("pilot.txt"), "code": CODE}
    ours = mcvd.trace("run.csv", **known, save_taps="ours.csv", plot="ours.svg")
    assert ours == theirs and f"{ours}\n" == command(f"{files} --code ckm:3,4").stdout
    for kind in ["csv", "svg"]:
        assert (
            pathlib.Path(f"ours.{kind}").read_text() == pathlib.Path(f"theirs.{kind}").read_text()
        )
    assert mcvd.trace("run.csv", **KNOWN, summary=True) == command.rows(f"{files} --summary")
    with pytest.raises(ValueError, match=r"would replace the input run\.csv"):
        mcvd.trace("run.csv", **KNOWN, save_taps="run.csv")


def test_it_gives_bits_messages_and_errors():
    truth = MESSAGES.copy()
    truth[-1, 0] ^= 1
    found = pickle.loads(
        pickle.dumps(mcvd.trace((TIMES, SAMPLES), **KNOWN, code=CODE, truth=truth))
    )
    assert np.array_equal(found.bits, BITS) and np.array_equal(found.messages, MESSAGES)
    assert found.summary["message_bit_errors"] == 1
    assert "<table" in found._repr_html_() and "<svg" in found._repr_html_()


SERIES = pd.Series(SAMPLES)
CLOCK = pd.Timestamp("2026-01-01") + pd.to_timedelta(TIMES, "s")
EVEN = {"sample_interval": "500ms"}


@pytest.mark.parametrize(
    ("recording", "settings"),
    [
        (SAMPLES.astype(">f4"), EVEN),
        (np.ma.masked_invalid(SAMPLES), EVEN),
        (SAMPLES[None], EVEN),
        (np.column_stack([1000 * TIMES, SAMPLES]), {"time_unit": "ms"}),
        (SERIES.astype("Float64"), EVEN),
        (SERIES.rename("level"), EVEN),
        (SERIES.dropna(), EVEN),
        (SERIES.set_axis(TIMES), {}),
        (SERIES.set_axis((1000 * TIMES).astype(int)), {}),
        (SERIES.set_axis(CLOCK), {}),
        (pd.DataFrame({"when": CLOCK, "ph": SAMPLES, "other": SAMPLES[::-1]}), {"column": "ph"}),
        (pd.DataFrame({"t": 3 * TIMES, "when": CLOCK, "ph": SAMPLES}), {"time_column": "when"}),
    ],
)
def test_every_form_of_a_recording_gives_the_same_bits(recording, settings):
    found = mcvd.trace(recording, **KNOWN, **settings)
    assert np.array_equal(found.bits, BITS) and found.messages is None
    assert found.summary["true_slot"] == pytest.approx(2, rel=1e-3)


def test_the_learned_taps_bring_their_molecules_and_noise():
    found = mcvd.trace((TIMES, SAMPLES), **KNOWN, save_taps="taps.csv")
    tables = ["taps.csv", found.taps, pd.DataFrame(found.taps)]
    rows = [mcvd.ber("uncoded", taps=taps, words=1e4)[0] for taps in tables]
    for name in ["molecules", "noise_variance"]:
        assert {row[name] for row in rows} == {found.summary[name]}
    assert len({row["bit_errors"] for row in rows}) == 1
    assert mcvd.ber("uncoded", taps=found.taps, molecules=7, words=10)[0]["molecules"] == 7
