"""Reading and writing the user's files, anywhere or confined to one folder."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from core.errors import InputError, StorageError
from core.text import quoted

MEGABYTE = 1_000_000
_SQLITE_MAGIC = b"SQLite format 3\0"
_databases: set[Path] = set()


def keep_unopened(database: Path) -> None:
    """Closing any descriptor of a file drops all of this process's POSIX locks on it, so a log
    in use is opened by SQLite alone."""
    _databases.add(database.absolute())


def _is_in_use(path: Path) -> bool:
    return path.exists() and any(own.exists() and own.samefile(path) for own in tuple(_databases))


def read_limited(stream: BinaryIO, name: str, limit_mb: int, unless: bytes = b"") -> bytes:
    """What starts as `unless` does has no limit."""
    chunks, size = list[bytes](), 0
    while chunk := stream.read(MEGABYTE):
        size += len(chunk)
        chunks.append(chunk)
        if not (unless and chunks[0].startswith(unless)):
            _check_size(size, name, limit_mb)
    return b"".join(chunks)


def _check_size(size: int, name: str, limit_mb: int) -> None:
    if size > limit_mb * MEGABYTE:
        raise InputError(
            f"{quoted(name)} is larger than the limit of {limit_mb} MB. "
            "Check that it is the right file, or save less in it."
        )


@dataclass(frozen=True)
class Files:
    """With a `root`, names are relative to it, and neither `..` nor a link leads out."""

    root: Path | None = None

    def resolve(self, name: str) -> Path:
        if not name.strip() or "\0" in name:
            raise InputError(f"{quoted(name)} is not a file name. Type one.", "file")
        if self.root is None:
            return Path(os.path.expanduser(name))
        root = self.root.resolve()
        path = Path(os.path.realpath(root / name))
        if not path.is_relative_to(root):
            raise InputError(
                f"{quoted(name)} is outside the shared folder. Use a name inside it.", "file"
            )
        # Hidden files, such as .ssh, may decide who can log in. A hard link has another name.
        hidden = any(part.startswith(".") for part in path.relative_to(root).parts)
        if hidden or (os.path.isfile(path) and path.stat().st_nlink > 1):
            raise InputError(f"{quoted(name)} is hidden or a link. Use a plain file.", "file")
        return path

    @contextlib.contextmanager
    def _folder(self, path: Path) -> Iterator[int | None]:
        """The confined folder of `path`, entered step by step so that no link can be swapped in."""
        if self.root is None:
            yield None
            return
        with contextlib.ExitStack() as stack:
            folder = os.open(self.root, os.O_RDONLY | os.O_DIRECTORY)
            stack.callback(os.close, folder)
            for part in path.relative_to(self.root.resolve()).parts[:-1]:
                folder = os.open(part, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW, dir_fd=folder)
                stack.callback(os.close, folder)
            yield folder

    def read(self, name: str, limit_mb: int, unless: bytes = b"") -> bytes:
        path = self.resolve(name)
        flags = os.O_RDONLY | (os.O_NOFOLLOW | os.O_NONBLOCK if self.root else 0)
        try:
            if _is_in_use(path):
                raise InputError(f"{quoted(name)} is the log itself. Choose another file.", "file")
            with self._folder(path) as folder:
                descriptor = os.open(path.name if self.root else path, flags, dir_fd=folder)
            with contextlib.ExitStack() as stack:
                stack.callback(os.close, descriptor)
                _check_size(0 if unless else os.fstat(descriptor).st_size, name, limit_mb)
                stream = stack.enter_context(open(descriptor, "rb", closefd=False))
                return read_limited(stream, name, limit_mb, unless)
        except OSError as error:
            raise InputError(
                f"{quoted(name)} cannot be read: {error.strerror}. Check the name.", "file"
            ) from None

    def exists(self, name: str) -> bool:
        return os.path.exists(self.resolve(name))

    def write(self, name: str, content: bytes) -> Path:
        """Whole or not at all: a failure leaves an older file of that name as it was."""
        path = self.resolve(name)
        try:
            if self.root is None and path.exists() and not stat.S_ISREG(path.stat().st_mode):
                path.write_bytes(content)  # a pipe or a device
                return path
            if path.is_dir():
                raise IsADirectoryError(errno.EISDIR, "it is a folder")
            path = Path(os.path.realpath(path))
            _refuse_database(name, path)
            with self._folder(path) as folder:
                _replace(Path(path.name) if self.root else path, content, folder)
        except OSError as error:
            raise StorageError(
                f"{quoted(name)} cannot be written: {error.strerror}. Choose another place."
            ) from None
        return path

    def entries(self, name: str) -> list[tuple[str, int | None]]:
        """A folder's visible names, each with its size in bytes, or None for a folder."""
        found: list[tuple[str, int | None]] = []
        try:
            for child in os.listdir(self.resolve(name)):
                with contextlib.suppress(InputError, OSError):
                    status = self.resolve(os.path.join(name, child)).stat()
                    if not child.startswith(".") and stat.S_ISDIR(status.st_mode):
                        found.append((child, None))
                    elif not child.startswith(".") and stat.S_ISREG(status.st_mode):
                        found.append((child, status.st_size))
        except OSError as error:
            raise InputError(f"{quoted(name)} cannot be opened: {error.strerror}.") from None
        return sorted(found, key=lambda entry: (entry[1] is not None, entry[0].casefold()))


def _refuse_database(name: str, path: Path) -> None:
    precious = path.name.endswith(("-journal", "-wal", "-shm")) or _is_in_use(path)
    if path.is_file() and not precious:
        with path.open("rb") as file:
            precious = file.read(len(_SQLITE_MAGIC)) == _SQLITE_MAGIC
    if precious:
        raise InputError(
            f"{quoted(name)} is a database, or part of one, and is never replaced. "
            "Choose another name.",
            "file",
        )


def _replace(path: Path, content: bytes, folder: int | None) -> None:
    partial = path.with_name(f".quarterwave-{os.urandom(6).hex()}")
    descriptor = os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666, dir_fd=folder)
    try:
        with open(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        os.replace(partial, path, src_dir_fd=folder, dst_dir_fd=folder)
    except BaseException:
        os.unlink(partial, dir_fd=folder)
        raise
