"""Python does what the command does."""

import inspect
import pathlib
import re
import subprocess
import sys

import mcvd
import numpy as np
import pytest

# Flags whose keyword has another name: an alias, and what takes an object in place of an address.
RENAMED = {("plot", "plot"): "out", ("run", "scheduler"): "executor"}


def timeless(rows):
    return [{name: value for name, value in row.items() if name != "seconds"} for row in rows]


def test_every_command_is_a_function_and_every_flag_a_keyword(command):
    listed = command("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    names = set(re.findall(r"^  (\w+)", listed, re.MULTILINE)) - {"help", "completions"}
    assert {"ber", "run", "paper"} < names
    for name in names:
        flags = re.findall(r"^ {2,6}(?:-\w, )?--([\w-]+)", command(f"{name} -h").stdout, re.M)
        flags.remove("help")
        wanted = {RENAMED.get((name, flag), flag.replace("-", "_")) for flag in flags}
        assert wanted and wanted <= set(inspect.signature(getattr(mcvd, name)).parameters), name


def test_the_types_match_the_module():
    line = [sys.executable, "-m", "mypy.stubtest", "mcvd"]
    checked = subprocess.run(line, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    assert pathlib.Path(mcvd.__file__).with_name("py.typed").exists()


@pytest.mark.parametrize(
    ("line", "call"),
    [
        (
            "ber ckm:4,5 --molecules 100:300:100 --counts gaussian --memory 10",
            lambda: mcvd.ber(
                "ckm:4,5", molecules=range(100, 301, 100), counts="gaussian", memory=10
            ),
        ),
        (
            "ber uncoded repetition:3 --slot 0.2,300ms --words 1e4 --seed 18446744073709551615",
            lambda: mcvd.ber(
                ["uncoded", "repetition:3"], slot=[0.2, "300ms"], words=1e4, seed=2**64 - 1
            ),
        ),
        (
            "ber repetition:3 --receiver per-slot --threshold 5,6,7 --refresh --molecules 20,30",
            lambda: mcvd.ber(
                mcvd.Code("repetition:3"),
                receiver="per-slot",
                threshold=np.arange(5, 8),
                refresh=np.True_,
                molecules=np.linspace(20, 30, 2, dtype=np.float32),
                budget=None,
            ),
        ),
        (
            "particles --molecules 1e4 --drift 10,5,0 --half-life 2 --memory 4 --seed 3",
            lambda: mcvd.particles(molecules=1e4, drift=(10, 5, 0), half_life=2, memory=4, seed=3),
        ),
        (
            "particles --molecules 200 --memory 1 --step 10ms",
            lambda: mcvd.particles(molecules=200, memory=1, step=0.01),
        ),
        ("code", mcvd.code),
        ("code ckm:3,4 --words", lambda: mcvd.code("ckm:3,4", words=True)),
        ("code --rate 1/6 --slot 0.4", lambda: mcvd.code(rate=1 / 6, slot=0.4)),
        ("channel --distance 8:12:2", lambda: mcvd.channel(distance="8:12:2")),
        ("isi ckm:4,5 uncoded --memory 9", lambda: mcvd.isi("ckm:4,5", "uncoded", memory=9)),
    ],
)
def test_rows_are_the_commands(command, line, call):
    assert timeless(call()) == timeless(command.rows(line))


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_a_result_prints_as_the_command_does(command, format):
    assert f"{mcvd.channel(format=format)}\n" == command(f"channel --format {format}").stdout


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("ber ckm:5,4", lambda: mcvd.ber("ckm:5,4")),
        ("ber file:none.csv", lambda: mcvd.ber(pathlib.Path("none.csv"))),
        ("ber uncoded --molecules 2.5", lambda: mcvd.ber("uncoded", molecules=2.5)),
        ("ber uncoded --slot nan", lambda: mcvd.ber("uncoded", slot=np.nan)),
        ("ber uncoded --seed -1", lambda: mcvd.ber("uncoded", seed=-1)),
        ("ber uncoded --plot ber.jpg", lambda: mcvd.ber("uncoded", plot="ber.jpg")),
        ("channel --distance 1", lambda: mcvd.channel(distance=1)),
        ("encode ckm:3,4 01", lambda: mcvd.encode("ckm:3,4", [0, 1])),
        ("decode ckm:3,4 01x", lambda: mcvd.decode("ckm:3,4", "01x")),
        ("logic socc:2,1,6", lambda: mcvd.logic("socc:2,1,6")),
        ("particles --step 0", lambda: mcvd.particles(step=0)),
        (
            "design --length 3 --message-bits 4 --out a.csv",
            lambda: mcvd.design(length=3, message_bits=4),
        ),
        ("run none.toml", lambda: mcvd.run("none.toml")),
    ],
)
def test_messages_are_the_commands(command, line, call):
    with pytest.raises(ValueError) as refusal:
        call()
    assert f"error: {refusal.value}\n" == command(line).stderr


def test_a_matrix_and_an_array_give_the_rows_of_their_files(command):
    words, taps = mcvd.Code("ckm:3,4").words(), mcvd.taps(memory=6) / 10
    np.save("words.npy", words)
    np.save("taps.npy", taps)
    [theirs] = timeless(command.rows("ber file:words.npy --taps taps.npy --words 1e4 --memory 5"))
    [ours] = timeless(mcvd.ber(words, taps=taps, words=1e4, memory=5))
    assert ours["bit_errors"] > 0
    assert {name for name in ours if ours[name] != theirs[name]} == {"code", "label", "taps"}


def test_a_run_shares_its_store_with_the_command(command, capsys):
    pathlib.Path("study.toml").write_text("codes = ['uncoded']\nmolecules = [50, 60]\nwords = 1e3")
    assert [row["state"] for row in mcvd.run("study.toml", dry_run=True)] == ["new", "new"]
    theirs = command.rows("run study.toml")
    assert mcvd.run(pathlib.Path("study.toml"), target_ber=[0.3]) == theirs
    assert "2 of 2 points came from the store" in capsys.readouterr().err


def test_figures_are_the_commands(command):
    command("isi ckm:4,5 --plot theirs.svg", check=True)
    mcvd.isi("ckm:4,5", plot=pathlib.Path("ours.svg"))
    assert pathlib.Path("ours.svg").read_text() == pathlib.Path("theirs.svg").read_text()

    rows = mcvd.ber("uncoded", molecules=[50, 60], words=1e3, format="csv")
    pathlib.Path("rows.csv").write_text(str(rows))
    pathlib.Path("curve.csv").write_text("50,0.1\n60,0.05\n")
    command("plot rows.csv --overlay curve.csv --label Theirs --out theirs.svg", check=True)
    for results, overlay in [("rows.csv", "curve.csv"), (rows, [[50, 0.1], [60, 0.05]])]:
        mcvd.plot(results, overlay=overlay, label="Theirs", out="ours.svg")
        assert pathlib.Path("ours.svg").read_text() == pathlib.Path("theirs.svg").read_text()


@pytest.mark.parametrize("format", ["text", "verilog", "pla", "c"])
def test_logic_is_the_commands_text_and_knows_its_size(command, format):
    logic = mcvd.logic("ckm:3,4", part="decoder", decoder="nearest", format=format)
    line = f"logic ckm:3,4 --part decoder --decoder nearest --format {format}"
    assert logic == command(line).stdout
    for name in ["gates", "literals", "depth"]:
        assert re.search(rf"{name}: {getattr(logic, name)}\b", logic)
    assert logic.is_minimal == ("minimal: proven" in logic)


def test_simulated_taps_are_the_commands_and_warn(command):
    theirs = command.rows("channel --transmitter-radius 2 --particles 2000 --memory 3")
    with pytest.warns(UserWarning, match="particles"):
        ours = mcvd.taps(transmitter_radius=2, particles=2000, memory=3)
    assert ours.tolist() == [row["tap"] for row in theirs]
