"""The command that the wheel installs."""

import importlib.metadata
import json
import os
import pathlib
import signal
import subprocess
import sys
import time

import mcvd
import pytest


def test_the_package_is_an_installed_abi3_wheel_of_one_version(command):
    package = importlib.metadata.distribution("mcvd")
    assert pathlib.Path(mcvd.__file__) == package.locate_file("mcvd/__init__.py")
    assert "-abi3-" in package.read_text("WHEEL")
    assert "dask" in package.metadata.get_all("Provides-Extra")
    assert command("--version").stdout.split() == ["mcvd", package.version]
    assert mcvd.__version__ == package.version


@pytest.mark.filterwarnings("ignore:the curves do not spend the same")
def test_the_paper_runs_in_an_empty_folder(command):
    flags = "--words 200 --memory 4 --threshold 9 --molecules 20,30 --noise-variance 0,1"
    verdicts = command.rows(f"paper {flags}")
    assert "Written by mcvd" in pathlib.Path("mcvd-paper/report.html").read_text()
    again = mcvd.paper(words=200, memory=4, threshold=9, molecules=[20, 30], noise_variance=[0, 1])
    assert again == verdicts
    assert again.figure("isi").svg == pathlib.Path("mcvd-paper/isi.svg").read_text()


def test_the_portable_kernel_gives_the_same_counts(command):
    line = "ber ckm:4,5 --molecules 100 --words 1e5 --format json"
    portable = command(line, env=os.environ | {"MCVD_SIMD": "portable"}, check=True)
    [widest] = mcvd.ber("ckm:4,5", molecules=100, words=1e5)
    assert json.loads(portable.stdout)[0]["bit_errors"] == widest["bit_errors"] > 0


def test_exit_statuses(command):
    assert command("encode ckm:3,4", input="011").stdout == "01010010\n"
    assert command("--help").returncode == 0
    assert command("ber --no-such-flag").returncode == 2
    refused = command("ber ckm:5,4")
    assert (refused.returncode, refused.stderr[:14]) == (2, "error: ckm:5,4")
    assert command("channel --plot missing/taps.svg").returncode == 1


def test_the_module_is_the_command_and_starts_without_numpy():
    line = [sys.executable, "-X", "importtime", "-m", "mcvd", "encode", "ckm:3,4", "011"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    assert done.stdout == "01010010\n"
    assert "mcvd._native" in done.stderr and "numpy" not in done.stderr


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(["mcvd", "channel"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.posix
def test_closed_streams_do_not_write_into_the_store(command):
    pathlib.Path("study.toml").write_text("codes = ['uncoded']\nwords = 100")
    subprocess.run("mcvd run study.toml --out out >&- 2>&-", shell=True, check=True)
    again = command("run study.toml --out out")
    assert "1 of 1 points come from the store" in again.stderr and "warning" not in again.stderr


@pytest.mark.posix
def test_ctrl_c_gives_what_there_is_and_status_130():
    pathlib.Path("study.toml").write_text("codes = ['uncoded']\nwords = 1e14\nthreshold = 50")
    line = ["mcvd", "run", "study.toml", "--out", "out", "--threads", "1", "--format", "csv"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            deadline = time.monotonic() + 60
            while mcvd.run("study.toml", out="out", dry_run=True)[0]["state"] != "started":
                assert time.monotonic() < deadline
                time.sleep(0.1)
            run.send_signal(signal.SIGINT)
            rows, told = run.communicate(timeout=60)
        finally:
            run.kill()
    assert run.returncode == 130
    assert ",interrupted," in rows and "Traceback" not in told
