import json
import subprocess

import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Command:
    """The `mcvd` that the wheel installed."""

    def __call__(self, line, **options):
        return subprocess.run(["mcvd", *line.split()], capture_output=True, text=True, **options)

    def rows(self, line):
        return json.loads(self(f"{line} --format json", check=True).stdout)


@pytest.fixture
def command():
    return Command()
