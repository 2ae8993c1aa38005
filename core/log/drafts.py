"""Unfinished designs and remembered settings, kept apart for each person."""

import getpass
import os
import socket
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from core.log.store import Store, dump, load
from core.records import from_json, to_json


@dataclass(frozen=True)
class Draft:
    uid: str
    user: str
    saved: str  # date and time
    step: str
    summary: str
    answers: dict[str, str]
    typing: dict[str, str]  # what stands in the fields, accepted or not


def user_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return str(os.getuid()) if os.name == "posix" else "user"


def _process(pid: int) -> str:
    """A mark of one running process that a later one with its pid does not share, or ''."""
    started = ""
    try:
        if Path("/proc/self/stat").exists():
            state, *others = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
            if state == "Z":
                return ""
            started = others[18]
        elif os.name == "posix":
            os.kill(pid, 0)
        elif pid != os.getpid():  # on Windows that signal is Ctrl+C
            return ""
    except OSError:
        return ""
    return f"{pid} {started} {socket.gethostname()}"


def _is_running(process: str) -> bool:
    pid = process.partition(" ")[0]
    return pid.isdecimal() and _process(int(pid)) == process


class Drafts:
    def __init__(self, store: Store) -> None:
        self.store = store

    def save(self, draft: Draft, *, in_use: bool = True) -> None:
        row = [draft.uid, _process(os.getpid()) if in_use else "", dump(to_json(draft))]
        with self.store.writing() as db:
            db.execute("insert or replace into drafts values (?, ?, ?)", row)

    def mine(self) -> list[tuple[Draft, bool]]:
        """This Unix user's drafts, newest first, each with whether a window has it open."""
        with self.store.reading() as db:
            rows = db.execute("select document, process from drafts order by rowid desc")
            found = [(load(partial(from_json, Draft), text), process) for text, process in rows]
        return [(draft, _is_running(mark)) for draft, mark in found if draft.user == user_name()]

    def claim(self, uid: str) -> bool:
        """Take a draft over, unless another window has it open."""
        with self.store.writing() as db:
            row = db.execute("select process from drafts where uid = ?", [uid]).fetchone()
            if row is None or _is_running(row[0]):
                return False
            db.execute("update drafts set process = ? where uid = ?", [_process(os.getpid()), uid])
            return True

    def discard(self, uid: str) -> None:
        with self.store.writing() as db:
            db.execute("delete from drafts where uid = ?", [uid])

    def settings(self) -> dict[str, str]:
        with self.store.reading() as db:
            return dict(db.execute("select key, value from settings where user=?", [user_name()]))

    def remember(self, settings: dict[str, str]) -> None:
        rows = [(user_name(), key, value) for key, value in settings.items()]
        with self.store.writing() as db:
            db.conn.executemany("insert or replace into settings values (?, ?, ?)", rows)
            db.execute("delete from settings where value = ''")
