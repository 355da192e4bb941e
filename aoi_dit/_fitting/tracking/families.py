"""Families of loops. Each turns points of a few unbounded coordinates into candidates."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._fitting.tracking.loops import HOLD, Loops
from aoi_dit._fitting.tracking.trial import BASELINE_GAIN, SEASON_GAIN
from aoi_dit._model.predictor import SIGNS, TAPS

_RUN_GROWTH = 1 / 2
_LEAST_RESPONSE = 0.2


class Setting(NamedTuple):
    """What the coordinates are measured against."""

    sizes: int  # Of surprise: half the number of words.
    change: float  # The usual change of the signal in a period.
    extent: float  # Of its range.
    weights: Floats  # The best prediction known.


class Family(NamedTuple):
    """Each coordinate has a first guess, and a width within which to look."""

    coordinates: dict[str, tuple[float, float]]
    build: Callable[[dict[str, Floats], Setting], Loops]

    def loops(self, points: Floats, setting: Setting) -> Loops:
        return self.build(dict(zip(self.coordinates, points.T, strict=True)), setting)


def _share(logit: Floats) -> Floats:
    share: Floats = (1 + np.tanh(logit / 2)) / 2
    return share


def _least_level(octaves: Floats, setting: Setting) -> Floats:
    level: Floats = setting.change / setting.sizes**0.7 * np.exp2(octaves)
    return level.clip(2, 2**23)[:, None]


def _dpcm(point: dict[str, Floats], setting: Setting) -> Loops:
    """Evenly spaced levels, about a prediction that leaks towards the mean."""
    zeros = np.zeros(len(point["step"]))
    return Loops(
        levels=_least_level(point["step"], setting) * (2 * np.arange(setting.sizes) + 1),
        growth=np.zeros((len(zeros), setting.sizes)),
        sign_growth=np.zeros((len(zeros), SIGNS)),
        run_growth=zeros,
        retention=zeros,
        baseline_gain=zeros,
        season_gain=zeros,
        prediction=_share(point["memory"])[:, None] * HOLD,
    )


def _jayant(point: dict[str, Floats], setting: Setting) -> Loops:
    """The step grows after an outer level or, with one digit, on a repeated sign."""
    loops = _dpcm(point, setting)
    up = np.exp2(point["up"]).clip(max=4)
    down = np.exp2(point["down"]).clip(max=4)
    if setting.sizes == 1:
        loops.sign_growth[:, 0] = (up + down) / 2
        loops.growth[:, 0] = (up - down) / 2
    else:
        first_outer = np.ceil(_share(point["outer"]) * (setting.sizes - 1))
        is_outer = np.arange(setting.sizes) >= first_outer[:, None]
        loops.growth[:] = np.where(is_outer, up[:, None], -down[:, None])
    return loops._replace(
        run_growth=np.full(len(up), _RUN_GROWTH),
        retention=_share(point["retention"]).clip(max=0.99),
    )


def _predictive(point: dict[str, Floats], setting: Setting) -> Loops:
    """Levels that widen outwards, about a blend of the best prediction and a plain one."""
    # On a very smooth signal the words go mostly to make up for the leak.
    setting = setting._replace(change=math.hypot(setting.change, setting.extent / 64))
    sizes = np.arange(setting.sizes)
    place = sizes / max(setting.sizes - 1, 1)
    widening = np.exp2(point["widening"].clip(0, 6)[:, None] * place**2)
    levels = _least_level(point["step"], setting) * (2 * sizes + 1) * widening
    outwards = place ** np.exp2(point["bend"].clip(-2, 2))[:, None]
    growth = point["growth"][:, None] + point["outer"][:, None] * outwards

    prediction = point["blend"][:, None] * (setting.weights - HOLD) + HOLD
    prediction[:, 0] += point["tap"] + point["slope"]
    prediction[:, 1] -= point["slope"]
    prediction[:, TAPS:-1] *= point["seasonal"][:, None]
    # Were a rising run of words to lower the prediction, the run would never end.
    for decay in (1, 2**-_RUN_GROWTH):
        response = prediction[:, :TAPS] @ decay ** np.arange(TAPS)
        prediction[:, 0] += np.maximum(_LEAST_RESPONSE - response, 0)
    # The leak lets the ends agree again after a loss or a restart.
    prediction[:, -1] = 1 - np.exp2(point["leak"].clip(-8, 0))
    return Loops(
        levels=levels.clip(max=2**29),
        growth=growth.clip(-4, 4),
        sign_growth=np.stack([point[f"sign {k}"] for k in range(SIGNS)], 1).clip(-4, 4),
        retention=_share(point["retention"]).clip(0.1, 0.99),
        run_growth=np.full(len(levels), _RUN_GROWTH),
        baseline_gain=BASELINE_GAIN * np.exp2(point["baseline"].clip(-2, 3)),
        season_gain=SEASON_GAIN * np.exp2(point["profile"].clip(-2, 2.5)),
        prediction=prediction.clip(-16, 16),
    )


DPCM = Family({"step": (-0.5, 1.5), "memory": (2.5, 2.5)}, _dpcm)
JAYANT = Family(
    {
        "step": (-1.5, 1.5),
        "memory": (3, 2),
        "up": (-1, 1),
        "down": (-1.5, 1),
        "outer": (0, 1.5),
        "retention": (3, 1.5),
    },
    _jayant,
)
# A constant recording tunes nothing. This is near exact on it, and soon follows any move.
UNINFORMED = Family(
    {
        "step": (-5, 0),
        "memory": (4, 0),
        "up": (-0.7, 0),
        "down": (-1, 0),
        "outer": (0, 0),
        "retention": (3.5, 0),
    },
    _jayant,
)


def predictive(sizes: int, loss: float, roughness: float) -> Family:
    """Return the fitted predictor's family. One digit tells only by its run of signs.

    `roughness` is the signal's usual change over its range.
    """
    by_sign = 1.0 if sizes == 1 else 0.3
    by_size = 0.0 if sizes == 1 else 1.0
    # The words must make up for the leak, so a smooth signal can afford little of it.
    leak = float(np.clip(roughness * (2 if loss else 0.5), 2**-6.2, 2**-3))
    coordinates = {
        "step": ((0.3 if loss else -0.3) if sizes == 1 else (-0.8 if loss else -1.8), 0.8),
        "widening": (by_size, by_size),
        "growth": (-0.2 * by_size, 0.15),
        "outer": (1.2 * by_size, 0.5 * by_size),
        "bend": (0, 0.6 * by_size),
        "sign 0": (0.23 * by_sign, 0.17 * by_sign),
        "sign 1": (0.06 * by_sign, 0.17 * by_sign),
        "sign 2": (0, 0.12 * by_sign),
        "retention": (0.3 if loss else 2.4, 0.9),
        "blend": (0.6 if loss else 0.8, 0.3 if loss else 0.2),
        "tap": (-0.14 if loss else 0, 0.08 if loss else 0.05),
        "slope": (0.04, 0.08),
        "seasonal": (0.85 if loss else 0.95, 0.25 if loss else 0.1),
        "leak": (np.log2(leak), 1),
        "baseline": (-0.3 if loss else 0.3, 1.3),
        "profile": (-0.1, 0.7),
    }
    return Family(coordinates, _predictive)
