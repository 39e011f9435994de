"""The channels and the delay, from Python."""

import mcvd
import numpy as np
import pytest

LATE = {"channel": "line", "distance": 100, "drift": 100, "delay": 0.83, "memory": 3}


def test_taps_start_at_tap_one_and_a_receiver_learns_of_the_precursors():
    rows, seen = mcvd.channel(**LATE), []
    assert rows["index"].tolist() == [-2, -1, 0, 1, 2, 3]
    assert np.array_equal(mcvd.taps(**LATE), rows["tap"][3:])

    def receiver(counts, link):
        seen.append(link)
        return counts > 100

    mcvd.ber("uncoded", receiver=receiver, words=100, background=2, **LATE)
    assert np.array_equal(seen[0].precursors, rows["tap"][2::-1]) and seen[0].background == 2


def test_an_observers_taps_may_sum_past_one():
    assert mcvd.taps(taps=[0.5, 0.9, 0.4], channel="passive").tolist() == [0.9, 0.4]
    with pytest.raises(ValueError, match="sum to"):
        mcvd.taps(taps=[0.5, 0.9, 0.4])


def test_a_memory_may_be_a_time_and_a_delay_a_word():
    [row] = mcvd.ber("uncoded", memory="3s", delay="auto", distance=20, words=100)
    assert (row["memory"], row["delay"]) == (10, "auto") and row["delay_used"] > 0
