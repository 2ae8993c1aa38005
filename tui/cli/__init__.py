"""The `quarterwave` command. Each subcommand's module is imported only when it is run."""

import contextlib
import gc
import importlib
import io
import os
import shlex
import sys
from pathlib import Path

import click

from core.errors import InputError, QuarterwaveError, unexpected
from core.files.access import Files
from core.text import one_line, quoted, to_ascii
from tui.shell.context import Context
from tui.shell.terminal import wants_ascii

COMMANDS = {
    "design": "design",
    "analyze": "calculate",
    "line": "calculate",
    "cables": "calculate",
    "array": "array",
    "log": "log",
    "sheet": "sheet",
    "measure": "measure",
    "stock": "stock",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command = getattr(importlib.import_module(f"tui.cli.{COMMANDS[cmd_name]}"), cmd_name)
        assert isinstance(command, click.Command)
        return command


@click.group(
    "quarterwave",
    cls=_LazyGroup,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--db", metavar="FILE", help="The log. Default: $QUARTERWAVE_DB, or your data folder."
)
@click.option(
    "--ascii/--unicode", "ascii_only", default=None, help="Default: as the terminal suits."
)
@click.option(
    "--kiosk",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="For a shared login: keep the log and all files inside DIR.",
)
@click.option("--device", metavar="PATH", help="The NanoVNA's port. A kiosk uses no other.")
@click.option("--transcript", metavar="FILE", help="Keep all that is said to the NanoVNA.")
@click.version_option(package_name="quarterwave")
@click.pass_context
def cli(
    ctx: click.Context,
    db: str | None,
    ascii_only: bool | None,
    kiosk: Path | None,
    device: str | None,
    transcript: str | None,
) -> None:
    """Design, build and trim power dividers for stacked antennas.

    With no command, this opens the wizard.
    """
    if kiosk and os.open not in os.supports_dir_fd:
        raise InputError("--kiosk cannot keep files inside a folder on this system.")
    ascii_only = wants_ascii() if ascii_only is None else ascii_only
    ctx.obj = Context(db, Files(kiosk), ascii_only, device, transcript)
    if ctx.invoked_subcommand:
        if (device or transcript) and not kiosk and ctx.invoked_subcommand != "measure":
            click.echo(
                "Notice: --device and --transcript are for the NanoVNA, and have no effect.",
                err=True,
            )
        return
    if kiosk and (asked := os.environ.get("SSH_ORIGINAL_COMMAND", "").strip()):
        _run_for_visitor(ctx, asked)
    else:
        _open_wizard(ctx.obj)


def _run_for_visitor(ctx: click.Context, asked: str) -> None:
    """What followed `ssh host` is never given to a shell. It can only name one of our commands."""
    try:
        words = shlex.split(asked)
    except ValueError:
        words = [asked]
    words = words[1:] if words[:1] == ["quarterwave"] else words
    while words[:1] in (["--ascii"], ["--unicode"]):
        ctx.obj.ascii_only = words.pop(0) == "--ascii"
    if not words:
        _open_wizard(ctx.obj)
    elif words in (["--help"], ["-h"], ["help"]):
        click.echo(ctx.get_help())
    elif words == ["--version"]:
        cli.main(words, "quarterwave", standalone_mode=False)
    elif command := cli.get_command(ctx, words[0]):
        with command.make_context(words[0], words[1:], parent=ctx) as inner:
            command.invoke(inner)
    else:
        raise InputError(f"This login cannot run {quoted(asked)}. It has: {', '.join(COMMANDS)}.")


def _open_wizard(context: Context) -> None:
    if not (os.isatty(0) and os.isatty(1)):
        raise InputError(
            "The wizard needs a terminal. Over SSH, use `ssh -t HOST quarterwave`. "
            "For scripts, `quarterwave --help` lists the commands."
        )
    for name in [name for name in os.environ if name.startswith("TEXTUAL")]:
        if context.files.root:  # they can name files to write and modules to load
            del os.environ[name]
    from tui.app import run

    run(context)


def run_command(args: list[str]) -> int:
    """The exit status: 0 for success, 2 for bad input and 1 for any other failure."""
    try:
        status = cli.main(args, "quarterwave", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return 2
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "quarterwave"
        return _fail(f"{error.format_message()} See `{path} --help`.", 2)
    except QuarterwaveError as error:
        return _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except click.Abort:
        return _fail("Interrupted. Nothing was saved.", 1)
    except OSError as error:
        with contextlib.suppress(OSError, ValueError):  # or Python fails again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _fail(f"The output could not be written: {error.strerror}.", 1)
    except Exception as error:
        return _fail(str(unexpected(error)), 1)
    return status if isinstance(status, int) else 0


def _fail(message: str, status: int) -> int:
    message = one_line(message)
    click.echo(f"Error: {to_ascii(message) if wants_ascii() else message}", err=True)
    return status


def main() -> None:
    # The matrices are small, and BLAS threads cost more to start than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A command is over in a moment, and collecting cycles would take a sixth of that.
    gc.disable()
    if sys.stdout is None:
        sys.exit(_fail("Standard output is closed.", 1))
    if isinstance(sys.stdout.buffer, io.RawIOBase):
        # Unbuffered, a write may take a part only, and say so to nobody. A buffer insists.
        sys.stdout = open(sys.stdout.fileno(), "w", encoding=sys.stdout.encoding, closefd=False)  # noqa: SIM115
    status = run_command(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
