"""A build's measurements beside its predictions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.coupler.sockets import BACKS_MATTER_MHZ, mistaken_sockets
from core.errors import InputError
from core.feed.build import Build, Feed
from core.measure.advice import Advice, advise, length_advice
from core.measure.diagnosis import Suspects, diagnose
from core.measure.echo import strongest_echo_ns
from core.measure.measurement import Measurement, Target, traces
from core.measure.sweep import Sweep
from core.measure.trimming import MeasuredCable
from core.physics.line import Array, quarter_wave_mm
from core.physics.response import gamma_at, return_loss_db, swr_at
from core.physics.shares import BALANCE_LIMIT_DB
from core.stock.parts import Part
from core.units import Unit, format_length

_WINDOW = 0.35  # either side of the operating frequency
# Errors in |S11| that averaging does not remove.
_ANALYSER_DOUBT, _METER_DOUBT = 0.0015, 0.008
_WORST_MISFIT = 0.03
_TEES_AND_PLUGS = 0.012  # of |S11|, which a cable transformer's prediction leaves out


@dataclass(frozen=True)
class Split:
    ports_measured: int
    loss_db: float  # beyond the split
    amplitude_unbalance_db: float | None
    phase_unbalance_deg: float | None
    passed: bool


@dataclass(frozen=True)
class Comparison:
    """Whatever is None has not been measured, or the sweep cannot tell."""

    freq_mhz: float
    target_db: float
    predicted_return_loss_db: float
    advice: Advice
    return_loss_db: float | None = None
    swr: float | None = None
    best_match_mhz: float | None = None
    best_return_loss_db: float | None = None
    passed: bool | None = None
    caveats: tuple[str, ...] = ()
    split: Split | None = None
    cables: tuple[MeasuredCable, ...] = ()
    passes_from_db: float | None = None  # the target, or less where the design cannot reach that


def feed_under_test(build: Build, of: Target) -> Feed:
    if of == "whole":
        return build.feed
    if not build.feed.branch:
        raise InputError(f"This build is not a tree, so it has no separate {of}. Leave that out.")
    return Feed(coupler=build.feed.branch if of == "branch" else build.feed.coupler)


def latest(measurements: Sequence[Measurement], of: Target, *kinds: str) -> Measurement | None:
    return next((m for m in reversed(measurements) if m.kind in kinds and m.of == of), None)


def new_measurements(
    build: Build,
    earlier: Sequence[Measurement],
    sweeps: Sequence[tuple[str, Sweep]],
    of: Target = "whole",
    port: int | None = None,
    directivity_db: float | None = None,
    *,
    meter: bool = False,
) -> list[Measurement]:
    """Named sweeps, ready to store. Without a `port`, transmissions take the ports in turn."""
    antennas = feed_under_test(build, of).antennas
    last = latest(earlier, of, "through")
    port = port or ((last.port or 0) % antennas + 1 if last else 1)
    found: list[Measurement] = []
    for name, sweep in sweeps:
        for trace in traces(
            sweep, name, of, 1 if sweep.s.shape[1] > 2 else port, directivity_db, meter=meter
        ):
            if (trace.port or 0) > antennas:
                raise InputError(
                    f"There is no antenna port {trace.port}: this has {antennas}.", "port"
                )
            port = trace.port % antennas + 1 if trace.port else port
            found.append(trace)
    return found


def _magnitude_at(measurement: Measurement, freq_mhz: float) -> float:
    """Interpolating magnitudes, since a cable turns the phase far between two points."""
    return float(
        np.sqrt(np.interp(freq_mhz, measurement.freq_mhz, np.abs(measurement.values) ** 2))
    )


def _phase_at_rad(measurement: Measurement, freq_mhz: float) -> float:
    sweep_ghz, values = measurement.freq_mhz / 1000, measurement.values
    steps = np.diff(np.unique(sweep_ghz))
    step_ghz = max(float(np.median(steps)), steps.sum() / 2e5) if len(steps) else 0.0
    delay_ns = strongest_echo_ns(sweep_ghz, values, step_ghz) if step_ghz else 0.0
    level = values * np.exp(2j * np.pi * (sweep_ghz - freq_mhz / 1000) * delay_ns)
    return float(np.angle(np.interp(freq_mhz / 1000, sweep_ghz, level)))


def _split(throughs: list[Measurement], antennas: int, freq_mhz: float) -> Split:
    gains_db = -return_loss_db(np.array([_magnitude_at(m, freq_mhz) for m in throughs]))
    loss_db = -10 * math.log10(antennas * np.mean(10 ** (gains_db / 10)))
    amplitude_db = phase_deg = None
    if len(throughs) > 1:
        amplitude_db = float(np.ptp(gains_db))
        if all(m.imaginary for m in throughs):
            phases = np.exp(1j * np.array([_phase_at_rad(m, freq_mhz) for m in throughs]))
            phase_deg = float(np.ptp(np.angle(phases / phases[0], deg=True)))
    passed = max(abs(loss_db), amplitude_db or 0) <= BALANCE_LIMIT_DB
    return Split(len(throughs), loss_db, amplitude_db, phase_deg, passed)


def compare(
    build: Build,
    measurements: Sequence[Measurement],
    parts: Sequence[Part],
    of: Target = "whole",
    unit: Unit = "mm",
) -> Comparison:
    """From the latest sweep of the match, and the latest transmission to each port."""
    feed, freq_mhz = feed_under_test(build, of), build.freq_mhz
    throughs = {m.port: m for m in measurements if m.kind == "through" and m.of == of}
    in_band = [m for m in throughs.values() if m.reaches(freq_mhz)]
    cables = latest(measurements, "whole", "cables")
    caveats = ["A transmission sweep misses the band."] if len(in_band) < len(throughs) else []
    predicted_db = sum(coupler.unbalance_db or 0 for coupler in feed.couplers)
    if in_band[1:] and predicted_db > BALANCE_LIMIT_DB:
        caveats.append(f"An unbalance of {predicted_db:.2f} dB is predicted for this design.")
    comparison = Comparison(
        freq_mhz=freq_mhz,
        target_db=build.target_db,
        predicted_return_loss_db=float(return_loss_db(feed.s11(np.array([freq_mhz]))[0])),
        advice=Advice("cannot tell", "The match has not been measured: that needs S11, or SWR."),
        caveats=tuple(caveats),
        split=_split(in_band, feed.antennas, freq_mhz) if in_band else None,
        cables=cables.cables if cables else (),
    )
    match = latest(measurements, of, "match", "meter")
    return _with_match(comparison, feed, match, parts, unit) if match else comparison


def _limit(comparison: Comparison, feed: Feed) -> float:
    """The |S11| that passes. A cable transformer is not failed for what its cable cannot do."""
    limit = gamma_at(comparison.target_db)
    if feed.harness:
        return max(limit, gamma_at(comparison.predicted_return_loss_db) + _TEES_AND_PLUGS)
    return limit


def _suspects(feed: Feed, match: Measurement, near: Array, leak: float) -> Suspects | None:
    coupler, sweep_mhz = feed.coupler, match.freq_mhz[near]
    if coupler is None or feed.branch or len(np.unique(sweep_mhz)) < 3:
        return None
    others = []
    if coupler.freq_mhz > BACKS_MATTER_MHZ:
        others = mistaken_sockets(
            coupler.geometry, coupler.connector, assumed=coupler.socket_assumed
        )
    return diagnose(
        coupler.geometry,
        coupler.freq_mhz,
        sweep_mhz,
        match.values[near],
        has_phase=match.imaginary is not None,
        doubt=max(_METER_DOUBT if match.kind == "meter" else _ANALYSER_DOUBT, leak / 4),
        other_sockets=others,
    )


def _with_match(
    comparison: Comparison, feed: Feed, match: Measurement, parts: Sequence[Part], unit: Unit
) -> Comparison:
    freq_mhz, limit = comparison.freq_mhz, _limit(comparison, feed)
    quarters = feed.coupler.geometry.length_mm / quarter_wave_mm(freq_mhz) if feed.coupler else 1
    near = np.abs(match.freq_mhz / freq_mhz - 1) <= _WINDOW / max(1, quarters / 2)
    if not (match.reaches(freq_mhz) and near.any()):
        span = " to ".join(dict.fromkeys(f"{mhz:g}" for mhz in match.freq_mhz[[0, -1]]))
        text = f"The measurement, at {span} MHz, misses the band. It has to cover {freq_mhz:g} MHz."
        return replace(comparison, advice=Advice("cannot tell", text))
    sweep_mhz, sizes = match.freq_mhz[near], np.abs(match.values[near])
    gamma, best = _magnitude_at(match, freq_mhz), int(np.argmin(sizes))
    leak = gamma_at(match.directivity_db) if match.directivity_db else 0.0
    suspects = _suspects(feed, match, near, leak)
    echo = suspects.echo if suspects and suspects.shows_cable_loss else 1.0
    passed = (
        True if gamma / echo + leak <= limit else False if gamma / echo - leak > limit else None
    )
    caveats = [*comparison.caveats, *_caveats(match, gamma, leak, echo)]
    if passed and best in (0, len(sizes) - 1) and len(sizes) > 2:
        caveats.append("The minimum is at the sweep's edge, so the best match may lie beyond.")
    if passed:
        advice = _passing_advice(comparison, gamma)
    elif passed is None:
        text = f"With {match.directivity_db:g} dB of directivity this could be a pass or a fail."
        advice = Advice("cannot tell", f"{text} Cut nothing on this evidence.")
    elif cannot_tell := _too_little(feed, sweep_mhz, best):
        advice = cannot_tell
    elif feed.coupler and suspects:
        advice = _unexplained(suspects, sizes) or advise(
            feed.coupler, suspects, comparison.target_db, parts, unit
        )
    else:
        advice = _harness_advice(feed, freq_mhz, sweep_mhz, sizes, unit)
    db = float(return_loss_db(gamma))
    return replace(
        comparison,
        advice=advice,
        return_loss_db=db,
        swr=swr_at(db),
        best_match_mhz=float(sweep_mhz[best]),
        best_return_loss_db=float(return_loss_db(sizes[best])),
        passed=passed,
        passes_from_db=float(return_loss_db(limit)),
        caveats=tuple(caveats),
    )


def _caveats(match: Measurement, gamma: float, leak: float, echo: float) -> Iterator[str]:
    if echo < 1:
        yield (
            "Loss in a cable in front seems to flatter it by "
            f"{float(return_loss_db(echo)):.1f} dB. "
            "The verdict allows for that."
        )
    if gamma < leak:
        yield (
            f"The reading is beyond the instrument's {match.directivity_db:g} dB of directivity, "
            "so it is partly the instrument's own."
        )


def _passing_advice(comparison: Comparison, gamma: float) -> Advice:
    if gamma <= gamma_at(comparison.target_db):
        return Advice("leave it alone", "It meets the target: leave it alone.")
    predicted = f"{comparison.predicted_return_loss_db:.1f} dB"
    return Advice(
        "leave it alone", f"It is as good as it can be: {predicted} is predicted. Leave it alone."
    )


def _too_little(feed: Feed, sweep_mhz: Array, best: int) -> Advice | None:
    if len(np.unique(sweep_mhz)) < 3:
        return Advice("cannot tell", "To find the cause, measure at three frequencies or more.")
    if best in (0, len(sweep_mhz) - 1):
        return _edge_advice(low=best == 0)
    if feed.branch:
        return Advice("cannot tell", "A tree's sweep mixes its couplers. Measure each one alone.")
    if feed.is_lone_cable:
        return Advice("cannot tell", "A cable alone has no match to mend. Measure it as a cable.")
    return None


def _edge_advice(*, low: bool) -> Advice:
    side, hint = ("low", "long") if low else ("high", "short")
    return Advice(
        "cannot tell",
        f"The minimum is at the sweep's {side} edge, so it cannot tell how far off the best match "
        f"is. It may be too {hint}: sweep further that way before cutting.",
    )


def _unexplained(suspects: Suspects, gamma: Array) -> Advice | None:
    """Why the trace cannot be taken for an error of size, if it cannot."""
    if suspects.misfit > _WORST_MISFIT or gamma.min() > 0.33:
        return Advice(
            "cannot tell",
            "No error of length or impedance explains this sweep. Check the 50 Ω load on each "
            "antenna port, every joint, and the calibration.",
        )
    if not suspects.dip_at_edge:
        return None
    place = np.argmin(gamma) / (len(gamma) - 1)
    if 0.2 < place < 0.8:
        return Advice("cannot tell", "A coupler's dip is broader than this span. Measure wider.")
    return _edge_advice(low=bool(place < 0.5))


def _harness_advice(
    feed: Feed, freq_mhz: float, sweep_mhz: Array, gamma: Array, unit: Unit
) -> Advice:
    """Cables that are all too long by some share act as the design does at a higher frequency."""
    stride = -(-len(gamma) // 60)
    shares = np.linspace(0.85, 1.15, 121)

    def predicted(mhz: Array) -> Array:
        return np.asarray(np.abs(feed.s11(mhz.ravel())).reshape(mhz.shape))

    errors = predicted(np.outer(shares, sweep_mhz[::stride])) - gamma[::stride]
    share = shares[np.argmin(np.mean(errors**2, axis=1))]
    before, after = predicted(freq_mhz * np.array([share, 1]))
    if before - after < 0.01:
        return Advice(
            "leave it alone", "The lengths are right: this is as well as these cables can match."
        )
    stages = feed.harness.stages if feed.harness else ()
    changes_mm = [round(float(s.length_mm * (1 - share)), 1) for s in stages]
    worded = [
        length_advice(change_mm, f"each {format_length(s.length_mm, unit, 0)} cable", unit)
        for s, change_mm in zip(stages, changes_mm, strict=True)
    ]
    return Advice("adjust", " ".join(text for _, text in worded), worded[-1][0], changes_mm[-1])
