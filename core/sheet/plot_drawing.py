"""The plot of return loss, for paper."""

from core.report.plot import BOTTOM_DB, Plot
from core.sheet.vector_figure import WIDTH_MM, Figure


def plot_drawing(plot: Plot) -> Figure:
    figure = Figure(66)
    left, right, top, bottom = 12.0, WIDTH_MM - 4, 7.0, 56.0

    def x_at(freq_mhz: float) -> float:
        return left + plot.across(freq_mhz) * (right - left)

    def y_at(db: float) -> float:
        return top + min(max(db / BOTTOM_DB, 0), 1) * (bottom - top)

    figure.box(left, top, right, bottom)
    figure.label(left, top - 2, f"Return loss, dB ({plot.main.name})", "start")
    figure.label((left + right) / 2, bottom + 8.5, "Frequency, MHz")
    for db in range(0, int(BOTTOM_DB) + 1, 10):
        figure.line((left - 1.2, y_at(db)), (left, y_at(db)), pen="thin")
        figure.label(left - 2, y_at(db) + 1, str(db), "end")
    for tick in plot.ticks_mhz(10):
        figure.line((x_at(tick), bottom), (x_at(tick), bottom + 1.2), pen="thin")
        figure.label(x_at(tick), bottom + 4.5, f"{tick:g}")
    figure.line((left, y_at(plot.target_db)), (right, y_at(plot.target_db)), pen="dashed")
    figure.label(right - 1, y_at(plot.target_db) + 3.5, f"target {plot.target_db:g} dB", "end")
    if plot.band_mhz:
        for edge_mhz in plot.band_mhz:
            figure.line((x_at(edge_mhz), top), (x_at(edge_mhz), bottom), pen="dashed")
        figure.label(x_at(sum(plot.band_mhz) / 2), top - 2, "band")
    points = zip(plot.main.freq_mhz, plot.main.db, strict=True)
    figure.line(*((x_at(float(mhz)), y_at(db)) for mhz, db in points), pen="bold")
    return figure
