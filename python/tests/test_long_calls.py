"""Progress, the GIL and Ctrl-C."""

import io
import pathlib
import signal
import sys
import threading

import mcvd
import pytest

pytestmark = pytest.mark.posix

ENDLESS = {"words": 1e14, "max_seconds": 120, "threads": 1}


class Terminal(io.StringIO):
    """Presses Ctrl-C, from another thread, once the bar has shown `text`."""

    def __init__(self, text):
        super().__init__()
        self.text = text
        main = threading.main_thread().ident
        self.press = threading.Timer(0.2, signal.pthread_kill, [main, signal.SIGINT])

    def isatty(self):
        return True

    def write(self, text):
        if self.text in text and self.press.ident is None:
            self.press.start()
        return super().write(text)


def interrupted(monkeypatch, text, call):
    monkeypatch.setattr(sys, "stderr", Terminal(text))
    with pytest.raises(KeyboardInterrupt) as interrupt:
        call()
    return interrupt.value.result


def test_a_sweep_shows_progress_lets_threads_run_and_stops_with_its_rows(monkeypatch):
    def sweep():
        mcvd.ber("uncoded", molecules=[100, 200], threshold=30, **ENDLESS)

    [row] = interrupted(monkeypatch, "0/2 points", sweep)
    assert row["stop"] == "interrupted" and row["words"] > 0
    assert mcvd.ber("uncoded", words=100)[0]["stop"] == "words"


def test_an_interrupted_run_goes_on_from_its_store(monkeypatch):
    pathlib.Path("study.toml").write_text("codes = ['uncoded']\nthreshold = 30")
    [first] = interrupted(monkeypatch, "%", lambda: mcvd.run("study.toml", **ENDLESS))
    [second] = mcvd.run("study.toml", **ENDLESS | {"max_seconds": 0.01})
    assert second["words"] > first["words"] > 0


def test_ctrl_c_reaches_into_a_users_receiver(monkeypatch):
    def stuck(counts):
        sys.stderr.write("stuck")
        threading.Event().wait(120)

    assert interrupted(monkeypatch, "stuck", lambda: mcvd.ber("uncoded", receiver=stuck)) == []


@pytest.mark.parametrize("quiet", [False, True])
def test_no_bar_goes_to_a_log_or_to_a_quiet_call(monkeypatch, quiet):
    monkeypatch.setattr(sys, "stderr", Terminal("never") if quiet else io.StringIO())
    mcvd.ber("uncoded", threshold=30, tail="steady", quiet=quiet, **ENDLESS | {"max_seconds": 0.7})
    assert sys.stderr.getvalue() == ""


def test_an_interrupted_design_saves_its_best_code(monkeypatch):
    def search():
        mcvd.design(length=8, message_bits=3, memory=6, steps=1e14, threads=1, out="best.csv")

    found = interrupted(monkeypatch, "%", search)
    assert found[0]["search_stop"] == "interrupted"
    assert mcvd.Code("file:best.csv").words().tolist() == found.code.words().tolist()


def test_interrupted_particles_give_their_taps_and_figure(monkeypatch):
    def follow():
        mcvd.particles(molecules=1e9, threads=1, plot="taps.svg")

    rows = interrupted(monkeypatch, "%", follow)
    assert 0 < rows[0]["molecules"] < 1e9
    assert pathlib.Path("taps.svg").read_text() == rows.figure().svg
