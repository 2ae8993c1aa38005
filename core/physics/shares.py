"""How the antennas on one arm differ in their share of the wave.

Two things make them differ. Of three side pins, the one on face C has two neighbours and the
others one each, so its wave is theirs times

    1 + u (s₀ + s₁u) + j kD (s₂ + s₃u)        u = (kD)²

with s fitted to single junctions (backs.py). And a common pin on face A excites the tube's TE11
mode, of which a little reaches the far pins on a short, wide arm. It adds to face A's wave what it
takes from face B's, through the mutual impedance of bypass.py and leak_gain.py.
docs/model.md gives the error.
"""

import numpy as np

from core.physics import bypass, junctions, leak_gain
from core.physics.circuit import Circuit
from core.physics.geometry import SYSTEM_OHM, washers_by_arm
from core.physics.line import Array, Values, wavenumber_per_mm
from core.physics.twoport import TwoPort

BALANCE_LIMIT_DB = 0.1  # LA0BY's yardstick for loss and for unbalance


def arm_shares(circuit: Circuit, freq_mhz: Values) -> Array:
    """Each antenna's wave over an equal share. The last axis runs over the faces A to D."""
    k = wavenumber_per_mm(freq_mhz)
    kd = k * circuit.inside_mm
    faces: list[Array] = [
        np.ones(np.broadcast(kd, circuit.length_mm).shape, complex)
    ] * circuit.per_arm
    if circuit.skew:
        s, u = circuit.skew, np.minimum(kd, junctions.HIGHEST_KD) ** 2
        faces[2] = faces[2] + u * (s[0] + u * s[1]) + 1j * kd * (s[2] + u * s[3])
    if circuit.leak:
        more = leaked(circuit, freq_mhz)
        faces[0], faces[1] = faces[0] + more, faces[1] - more
    shares = np.stack(np.broadcast_arrays(*faces), axis=-1)
    shares = shares / shares.mean(axis=-1, keepdims=True)
    return np.asarray(shares / np.sqrt(np.mean(np.abs(shares) ** 2, axis=-1, keepdims=True)))


def leaked(circuit: Circuit, freq_mhz: Values) -> Array:
    """δ = Z_mutual I_common / (50 Ω + Z_pin), over the current in one antenna."""
    near, far = circuit.ends(freq_mhz)
    a, b, c, d = circuit.arm(freq_mhz, washers_by_arm(circuit.type, circuit.washers)[0]) @ far
    _, _, c, d = near @ TwoPort(a, b / circuit.type, circuit.type * c, d)
    common_over_antenna = c * SYSTEM_OHM + d * circuit.antennas
    mutual_ohm = bypass.mutual_ohm(
        circuit.leak[:3], wavenumber_per_mm(freq_mhz), circuit.length_mm, caps=3 - circuit.type
    )
    mutual_ohm = mutual_ohm * leak_gain.gain(
        circuit.leak[3:], wavenumber_per_mm(freq_mhz) * circuit.inside_mm
    )
    return np.asarray(mutual_ohm * common_over_antenna / (SYSTEM_OHM + circuit.pin_ohm(freq_mhz)))


def unbalance(waves: Array) -> tuple[Array, Array]:
    """The spread in dB and in degrees along the last axis."""
    relative = waves / waves[..., :1]
    decibels = 20 * np.log10(np.abs(relative))
    return np.ptp(decibels, axis=-1), np.ptp(np.angle(relative, deg=True), axis=-1)
