import json
import signal
import subprocess
import sys

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "posix: needs the signals or the shell of Linux and macOS")


def pytest_runtest_setup(item):
    if item.get_closest_marker("posix") and sys.platform == "win32":
        pytest.skip("needs the signals or the shell of Linux and macOS")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A background job inherits SIGINT as ignored, and Python then sets no handler of its own."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


class Command:
    """The `mcvd` that the wheel installed."""

    def __call__(self, line, **options):
        return subprocess.run(["mcvd", *line.split()], capture_output=True, text=True, **options)

    def rows(self, line):
        return json.loads(self(f"{line} --format json", check=True).stdout)


@pytest.fixture
def command():
    return Command()
