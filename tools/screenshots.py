"""Tour the wizard on a real pty and save a picture of every screen. Needs the DejaVu fonts.

python tools/screenshots.py FOLDER [--size 80x24] [--light] [--ascii]
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import pyte
from PIL import Image, ImageDraw, ImageFont
from stand_in import StandIn, cable
from terminal_rig import DOWN, ENTER, ESCAPE, QUARTERWAVE, RIGHT, Terminal

FONTS = Path("/usr/share/fonts/truetype/dejavu")
CELL = (9, 18)
DARK = {"paper": "#14171c", "default": "#d8dee9", "dim": "#7f8794", "cyan": "#5fd0d8"}
DARK |= {"green": "#8fd17a", "red": "#f0717a", "magenta": "#d79be8"}
LIGHT = {"paper": "#ffffff", "default": "#000000", "dim": "#707070", "cyan": "#06989a"}
LIGHT |= {"green": "#4e9a06", "red": "#cc0000", "magenta": "#75507b"}

# A name for the picture, the keys that lead there, and words that show it has come.
TOUR = [
    ("antennas", "4", "How many"),
    ("help", "?", "Help:"),
    ("options", ENTER + "o", "IARU region"),
    ("band", ESCAPE + ENTER + DOWN + DOWN, "Which band"),
    ("topology", ENTER, "Which kind"),
    ("harness", DOWN, "No metalwork"),
    ("parts", "\x1b[A" + ENTER, "Why first"),
    ("compare", "c", "side by side"),
    ("in-hand", ENTER + "m21.3\t", "Arm length"),
    ("measured", ENTER, "measured part"),
    ("mounting", ENTER, "Which sockets"),
    ("mistake", "\t\t-3\t", "negative"),
    ("connector", "\x1b[A\x7f\x7f\x1b[A\x1b[Am", "Your connectors"),
    ("cables", ENTER + ENTER, "Which cable"),
    ("array", "a" + RIGHT + "\t\t24\t1 m\t", "must reach"),
    ("review", ENTER + ENTER, "Is this what"),
    ("save", ENTER + "EME array\tN0CALL\tFor the [/b] roof", "roof"),
    ("build", ENTER, "Saved as build"),
    ("sheet", "p", "Build sheet"),
    ("checklist", ESCAPE + "a" + ENTER + ENTER, "2 of"),
    ("files", ESCAPE + "mf", "sweep.s1p"),
    ("measure", ENTER, "measured"),
    ("nanovna", "n" + ENTER, "Press k"),
    ("survey", ENTER, "Cut nothing yet"),
    ("trim", "t", "to the plan"),
    ("live-match", ESCAPE + "n" + DOWN + ENTER, "Press k"),
    ("live-trace", ENTER, "FAIL"),
    ("log", ESCAPE + ESCAPE + ESCAPE + "l", "Log: "),
    ("delete", "d", "Are you sure"),
    ("stock", ENTER + ESCAPE + "s", "Stock: "),
    ("add-stock", "a", "Add to your"),
]


def picture(screen: pyte.Screen, palette: dict[str, str]) -> Image.Image:
    image = Image.new("RGB", (CELL[0] * screen.columns + 16, CELL[1] * screen.lines + 16))
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 0, *image.size), palette["paper"])
    fonts = [ImageFont.truetype(FONTS / f"DejaVuSansMono{s}.ttf", 15) for s in ("", "-Bold")]
    for y in range(screen.lines):
        for x in range(screen.columns):
            cell, left, top = screen.buffer[y][x], 8 + x * CELL[0], 8 + y * CELL[1]
            ink = palette["dim" if cell.italics else cell.fg]
            if cell.reverse:
                draw.rectangle((left, top, left + CELL[0], top + CELL[1] - 1), ink)
                ink = palette["paper"]
            if "\u2800" <= cell.data <= "\u28ff":
                for bit, (dx, dy) in enumerate(zip("00011101", "01201233", strict=True)):
                    if ord(cell.data) >> bit & 1:
                        at = left + 1 + 4.5 * int(dx), top + 1 + 4.5 * int(dy)
                        draw.ellipse((*at, at[0] + 2, at[1] + 2), ink)
            else:
                draw.text((left, top), cell.data, ink, fonts[cell.bold and cell.data < "\u2500"])
            if cell.underscore:
                draw.line((left, top + CELL[1] - 1, left + CELL[0], top + CELL[1] - 1), ink)
    return image


def write_sweep(folder: Path) -> None:
    """What a coupler like the tour's would measure, had its arms been cut too long."""
    log = ["--db", str(folder / "other.db")]
    sizes = ["--inside", "21.3", "--rod", "9", "--length", "68", "--freq", "1296", "--name", "x"]
    add = [QUARTERWAVE, *log, "log", "add", "--type", "2", "--antennas", "4", *sizes]
    subprocess.run(add, check=True, capture_output=True)
    sheet = [QUARTERWAVE, *log, "sheet", "1", "--format", "touchstone"]
    rows = [row.split() for row in subprocess.check_output(sheet, text=True).splitlines()[4:]]
    points = [" ".join(row[:3]) for row in rows if len(row) % 2]
    (folder / "other.db").unlink()
    (folder / "sweep.s1p").write_text("\n".join(["# MHz S RI R 50", *points]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--size", default="80x24")
    parser.add_argument("--light", action="store_true")
    parser.add_argument("--ascii", action="store_true")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home, StandIn(thing=cable(1790, 0.85)) as unit:
        write_sweep(Path(home))
        command = [
            QUARTERWAVE,
            "--db",
            f"{home}/.log.db",
            "--device",
            unit.device,
            *(["--ascii"] if args.ascii else []),
        ]
        size = tuple(map(int, args.size.split("x")))
        with Terminal(command, size=size, cwd=home) as terminal:
            for number, (name, keys, words) in enumerate(TOUR):
                terminal.press(keys, words)
                terminal.drain()
                image = picture(terminal.screen, LIGHT if args.light else DARK)
                image.save(args.folder / f"{number:02}-{name}.png")


if __name__ == "__main__":
    main()
