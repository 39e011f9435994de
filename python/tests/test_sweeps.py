"""Every number sweeps, and a figure takes any field along x."""

import pathlib

import mcvd
import numpy as np
import pytest


def test_sweeps_and_x_give_the_commands_figure(command):
    flags = "--diffusion 50:150:50 --drift-x -5,5 --memory 4 --words 1e3 --molecules 20 --x snr_db"
    command(f"ber uncoded {flags} --plot theirs.svg", check=True)
    rows = mcvd.ber(
        "uncoded",
        diffusion=np.linspace(50, 150, 3),
        drift_x=[-5, 5],
        memory=4,
        words=1e3,
        molecules=20,
        x="snr_db",
    )
    theirs = pathlib.Path("theirs.svg").read_text(encoding="utf-8")
    assert len(rows) == 6 and "SNR (dB)" in theirs
    assert rows.figure().svg == mcvd.plot(rows, x="snr_db").svg == theirs


def test_a_study_takes_x():
    pathlib.Path("study.toml").write_text("codes = ['uncoded']\nslot = [0.2, 0.4]\nwords = 1e3")
    assert "Message bits per second" in mcvd.run("study.toml", x="bits_per_second").figure().svg


def test_the_taps_of_one_channel_refuse_a_sweep_of_the_memory():
    with pytest.raises(ValueError, match="sweep 2 channels"):
        mcvd.taps(memory=[10, 40])
