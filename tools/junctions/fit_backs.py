"""Fit core/physics/backs.json to the single-junction solves in back_solves.csv. Needs torch.

    python tools/junctions/fit_backs.py [--hold-out]

The network is trained through the model's own formulas, on the error in the S-parameters. With
--hold-out it only reports the error on a fifth of the junctions that it was not shown.
"""

import csv
import json
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from core.physics import backs, junctions
from core.physics.line import impedances_ohm

SOLVES = Path(__file__).with_name("back_solves.csv")
KDS = (0.3, 0.65, 0.95, 1.25, 1.5, 1.75)  # as in survey_backs.py
CARE = (2.0, 1.3, 1.0, 0.55, 0.3, 0.15)  # most couplers work at the lower ones
WIDTH, DECAY, STEPS = 24, 4e-7, 800


class Solves(NamedTuple):
    """Each has a row for each junction."""

    features: torch.Tensor
    terms: torch.Tensor
    known: torch.Tensor  # the outputs before any fit, for one socket
    scales: torch.Tensor
    flush: torch.Tensor
    ohms: torch.Tensor  # of the two ports, over 50
    care: torch.Tensor
    is_three: torch.Tensor
    waves: torch.Tensor  # by kD: S11, S21, S22, and the third pin's over the first's

    def rows(self, chosen: torch.Tensor) -> "Solves":
        return Solves(*(column[chosen] for column in self))


def _one(row: dict[str, str]) -> tuple[np.ndarray, ...]:
    kind, shape = row["kind"], row["shape"]
    names = "rod", "pin", "overhang", "end_gap" if kind == "end" else "gap", "wall", "cutout"
    names += "boss", "boss_length", "insulator", "solder"
    ratios = np.array([[float(row[f"{name}_mm"])] for name in names]) / float(row["inside_mm"])
    features, terms, hole = backs.physics(kind, shape, backs.Sizes(*ratios))
    known, scales = np.zeros(backs.OUTPUTS), backs.parallel_scales(kind)
    known[8:11] = hole[:, 0]
    line = float(impedances_ohm(1 / ratios[0, 0], shape)) / 50 / (2 if kind == "tee" else 1)
    waves = np.array(row["waves_e4"].split(), float).view(complex).reshape(len(KDS), -1) / 1e4
    # No usable overhang is a long stub.
    usable = np.multiply(KDS, ratios[2]) < 0.6 if kind.startswith("side") else True
    return (
        *(features[:, 0], terms[:, 0], known, scales),
        np.ravel(junctions.elements(kind, shape, *ratios[:4])),
        np.array([scales[0], line]),
        np.where(usable, CARE, 0),
        np.array(kind == "side3"),
        waves if kind == "side3" else np.column_stack([waves, np.ones(len(KDS))]),
    )


def read_solves() -> Solves:
    with SOLVES.open() as file:
        rows = sorted(csv.DictReader(file), key=lambda row: int(row["index"]))
    columns = map(np.array, zip(*map(_one, rows), strict=True))
    return Solves(
        *(torch.tensor(c).to(torch.cfloat if c.dtype == complex else torch.float) for c in columns)
    )


def _two_port(x: torch.Tensor, b: torch.Tensor, a: torch.Tensor) -> tuple[torch.Tensor, ...]:
    """A, B/j, C/j and D, as junctions.two_port gives them."""
    square = x * b - a * a
    angle = (square.abs() + 1e-6).sqrt()
    cos = torch.where(square < 0, angle.clamp(max=20).cosh(), angle.cos())
    sinc = torch.where(square < 0, angle.clamp(max=20).sinh(), angle.sin()) / angle
    return cos + sinc * a, sinc * x, sinc * b, cos - sinc * a


def squared_errors(gains: torch.Tensor, solves: Solves) -> torch.Tensor:
    """By junction and kD: of S11, S21, S22 and the third pin's share."""
    kd = torch.tensor(KDS)
    u = kd.clamp(max=junctions.HIGHEST_KD) ** 2
    gains = gains.reshape(len(gains), backs.OUTPUTS, -1)
    values = ((gains * solves.terms[:, None]).sum(2) + solves.known) * solves.scales
    e, v = (values[:, :8] + solves.flush).T[..., None], values.T[..., None]
    a1, b1, c1, d1 = _two_port(kd * v[8], kd * v[9], u * v[10])
    a2, b2, c2, d2 = _two_port(
        kd * (e[0] + u * (e[1] + u * e[2])),
        kd * (e[3] + u * (e[4] + u * e[5])),
        u * (e[6] + u * e[7]),
    )
    z1, z2 = solves.ohms.T[..., None]
    a, b = (a1 * a2 - b1 * c2) * z2, a1 * b2 + b1 * d2
    c, d = (c1 * a2 + d1 * c2) * z1 * z2, (d1 * d2 - c1 * b2) * z1
    total = torch.complex(a + d, b + c)
    skew = torch.complex(u * (v[11] + u * v[12]), kd * (v[13] + u * v[14]))
    waves = torch.stack(
        [
            torch.complex(a - d, b - c) / total,
            2 * (z1 * z2).sqrt() / total,
            torch.complex(d - a, b - c) / total,
            1 + skew * solves.is_three[:, None],
        ],
        dim=2,
    )
    return torch.view_as_real(waves - solves.waves).square().sum(3)


def train(solves: Solves) -> dict[str, torch.Tensor]:
    torch.manual_seed(0)
    features = solves.features
    net = {
        "low": features.min(0).values,
        "high": features.max(0).values,
        "mean": features.mean(0),
        "spread": features.std(0),
    }
    sizes = features.shape[1], WIDTH, WIDTH, backs.OUTPUTS * solves.terms.shape[1]
    for name, inputs, outputs in zip(("first", "second", "last"), sizes, sizes[1:], strict=False):
        scale = 0.001 if name == "last" else 0.5 / inputs**0.5
        net[name] = (scale * torch.randn(inputs, outputs)).requires_grad_()
        net[f"{name}_bias"] = torch.zeros(outputs, requires_grad=True)
    weights = [tensor for tensor in net.values() if tensor.requires_grad]
    optimiser = torch.optim.LBFGS(
        weights,
        max_iter=STEPS,
        history_size=30,
        tolerance_grad=0,
        tolerance_change=0,
        line_search_fn="strong_wolfe",
    )

    def loss() -> torch.Tensor:
        optimiser.zero_grad()
        squares = squared_errors(gains_of(net, solves), solves).sum(2) * solves.care**2
        # Beyond 0.01 an error counts linearly, so that one poor mesh cannot bend the fit.
        misfit = (2e-4 * ((1 + squares / 1e-4).sqrt() - 1)).mean()
        size = sum(net[name].square().sum() for name in ("first", "second", "last"))
        total = 1e4 * (misfit + DECAY * size)
        total.backward()
        return total

    optimiser.step(loss)
    return {name: tensor.detach() for name, tensor in net.items()}


def gains_of(net: dict[str, torch.Tensor], solves: Solves) -> torch.Tensor:
    layer = (solves.features.clamp(net["low"], net["high"]) - net["mean"]) / net["spread"]
    layer = (layer @ net["first"] + net["first_bias"]).tanh()
    layer = (layer @ net["second"] + net["second_bias"]).tanh()
    return layer @ net["last"] + net["last_bias"]


def report(what: str, net: dict[str, torch.Tensor], solves: Solves) -> None:
    errors = squared_errors(gains_of(net, solves), solves).sqrt().numpy()
    for column in (1, 2, 4):
        s11 = errors[:, column, 0][solves.care[:, column].numpy() > 0]
        share = errors[solves.is_three.numpy() > 0, column, 3]
        print(
            f"{what}, {len(s11)} junctions at kD {KDS[column]}: S11 median {np.median(s11):.4f}, "
            f"99 % {np.quantile(s11, 0.99):.4f}, most {s11.max():.4f}; share most {share.max():.4f}"
        )


def main() -> None:
    torch.set_num_threads(1)
    solves = read_solves()
    if "--hold-out" in sys.argv:
        held = torch.arange(len(solves.features)) % 5 == 0
        net = train(solves.rows(~held))
        report("fitted", net, solves.rows(~held))
        report("held out", net, solves.rows(held))
        return
    net = train(solves)
    report("fitted", net, solves)
    entries = (
        f'"{name}":' + json.dumps(tensor.double().numpy().round(5).tolist(), separators=(",", ":"))
        for name, tensor in net.items()
    )
    backs.WEIGHTS.write_text("{\n" + ",\n".join(entries) + "\n}\n")


if __name__ == "__main__":
    main()
