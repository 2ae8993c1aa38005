"""The order of the choices. A rank is a sum of costs, and lower is better.

The steps are far apart, so each outweighs all below it together. Within a step, ease of building
(workshop.py, mountings.py) is weighed against the match, at about a point for each dB.
"""

import numpy as np

from core.physics.line import Array, Values
from core.physics.response import gamma_at, return_loss_db

FRAGILE = 1e3  # misses the target at the worst of its stock's tolerances
ROUND = FRAGILE + 15  # so a round tube beats only a square one that is far off at its worst
VERY_HEAVY = FRAGILE + 10
THIN_MARGIN, UNCHECKED, MISSES, UNBUILDABLE = 4e3, 8e3, 16e3, 32e3
_HIGHEST_CLOSE_MHZ = 1430.0
_GOOD_ENOUGH_DB = 42.0


def goal_db(target_db: float, freq_mhz: float, kd: Values) -> Array:
    """What the model has to give for the coupler to be 9 dB past its target in the solver, or
    4 dB on 13 cm. The model's error grows with the tube's size in wavelengths."""
    gamma = gamma_at(target_db + (9 if freq_mhz <= _HIGHEST_CLOSE_MHZ else 4))
    return return_loss_db(np.maximum(gamma - 0.001 - 0.01 * np.asarray(kd), 0.45 * gamma))


def of_match(db: Array, target_db: float, goal_db: Array) -> Array:
    spare = 0.25 * np.maximum(np.maximum(_GOOD_ENOUGH_DB, goal_db + 2) - db, 0)
    thin = np.where(db < goal_db, THIN_MARGIN + 10 * (goal_db - db), 0)
    return np.asarray(spare + thin + np.where(db < target_db, MISSES, 0))


def of_worst_case(worst_db: Array, target_db: float) -> Array:
    spare_db = worst_db - target_db
    return np.where(spare_db < 0, FRAGILE - 3 * spare_db, 0.3 * np.maximum(6 - spare_db, 0))


def of_unbalance(unbalance_db: Array, unbalance_deg: Array) -> Array:
    """LA0BY's yardstick is 0.1 dB. Phase counts for less, since the cables can mend it."""
    return np.asarray(15 * np.maximum(unbalance_db - 0.05, 0) + 0.1 * unbalance_deg)
