"""The predicted N+1-port, as a Touchstone 1 file."""

from core.feed.build import Build
from core.physics.response import plot_grid_mhz
from core.text import one_line, to_ascii


def render_touchstone(build: Build) -> bytes:
    freq_mhz = plot_grid_mhz(build.freq_mhz, 101)
    lines = [
        f"! Quarterwave: {to_ascii(one_line(build.name))}",
        f"! Simulated, not measured. {to_ascii(build.feed.topology)}.",
        "! Port 1 is the feed; the others are the antenna ports, before any phasing cables.",
        "# MHz S RI R 50",
    ]
    # Some modes are lossless, and rounding must not tip them into gain.
    matrices = build.feed.matrix(freq_mhz) * (1 - 1e-7)
    for mhz, matrix in zip(freq_mhz, matrices, strict=True):
        # Each row of the matrix starts a line, and a line holds four entries at most.
        chunks = [row[start : start + 4] for row in matrix for start in range(0, len(row), 4)]
        for index, chunk in enumerate(chunks):
            values = " ".join(f"{value.real:12.9f} {value.imag:12.9f}" for value in chunk)
            lines.append(f"{'' if index else format(mhz, '.6f'):12} {values}")
    return ("\n".join(lines) + "\n").encode()
