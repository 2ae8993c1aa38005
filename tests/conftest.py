import json
import os
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from core.feed.feed_plan import Plan
from core.log.builds import Log
from core.log.store import Store
from core.stock.catalog import load_catalog
from tui.cli import run_command

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests/data"
# LA0BY's 144 MHz 4-way, scaled to 432 MHz.
FOUR_WAY = "--type 2 --antennas 4 --inside 21 --rod 10 --length 173.5 --freq 432"


@pytest.fixture(autouse=True)
def db(tmp_path, monkeypatch):
    """No test can reach the user's own log."""
    path = tmp_path / "log.db"
    monkeypatch.setenv("QUARTERWAVE_DB", str(path))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.delenv("SSH_ORIGINAL_COMMAND", raising=False)
    monkeypatch.chdir(tmp_path)
    return path


@pytest.fixture
def log(db):
    return Log(Store(db))


def planned(**answers):
    return Plan({name: str(text) for name, text in answers.items()}, load_catalog())


class Commands:
    def __init__(self, capture):
        self.capture = capture

    def run(self, line, *more):
        status = run_command([*line.split(), *map(str, more)])
        out, err = self.capture.readouterr()
        return status, out, err.decode()

    def bytes(self, line, *more):
        status, out, err = self.run(line, *more)
        assert (status, err) == (0, "")
        return out

    def text(self, line, *more):
        return self.bytes(line, *more).decode()

    def json(self, line, *more):
        return json.loads(self.bytes(line, *more, "--json"), parse_constant=pytest.fail)

    def error(self, line, *more, status=2):
        found, out, err = self.run(line, *more)
        assert (found, out, err.count("\n")) == (status, b"", 1), err
        assert "has a fault" not in err
        return err


@pytest.fixture
def qw(capsysbinary):
    return Commands(capsysbinary)
