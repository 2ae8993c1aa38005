"""Fit core/physics/backs.json to the single-junction solves in back_solves.csv. Needs torch.

    python tools/junctions/fit_backs.py [--hold-out | --doubted]

Three small networks are trained through the model's own formulas, on the error in the S-parameters,
and their mean is used. --hold-out only reports the error on a fifth of the random junctions, which
they are not shown. --doubted only prints the junctions that they differ on most, for
survey_backs.py.
"""

import csv
import json
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from survey_backs import COUNT, KDS, sample

from core.physics import backs, junctions
from core.physics.line import impedances_ohm

SOLVES = Path(__file__).with_name("back_solves.csv")
CARE = (2.0, 1.3, 1.0, 0.55, 0.3, 0.15)  # most couplers work at the lower ones
NETWORKS, WIDTH, DECAY, STEPS = 3, 24, 1.5e-7, 1400


Network = dict[str, torch.Tensor]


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


def read_rows() -> list[dict[str, str]]:
    with SOLVES.open() as file:
        return sorted(csv.DictReader(file), key=lambda row: int(row["index"]))


def solves_of(rows: list[dict[str, str]]) -> Solves:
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


def predicted(gains: torch.Tensor, solves: Solves) -> torch.Tensor:
    """By junction and kD: S11, S21, S22 and the third pin's share."""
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
    return torch.stack(
        [
            torch.complex(a - d, b - c) / total,
            2 * (z1 * z2).sqrt() / total,
            torch.complex(d - a, b - c) / total,
            1 + skew * solves.is_three[:, None],
        ],
        dim=2,
    )


def squared_errors(gains: torch.Tensor, solves: Solves) -> torch.Tensor:
    return torch.view_as_real(predicted(gains, solves) - solves.waves).square().sum(3)


def train(solves: Solves, seed: int) -> Network:
    torch.manual_seed(seed)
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


def gains_of(net: Network, solves: Solves) -> torch.Tensor:
    layer = (solves.features.clamp(net["low"], net["high"]) - net["mean"]) / net["spread"]
    layer = (layer @ net["first"] + net["first_bias"]).tanh()
    layer = (layer @ net["second"] + net["second_bias"]).tanh()
    return layer @ net["last"] + net["last_bias"]


def report(what: str, nets: list[Network], solves: Solves) -> None:
    gains = torch.stack([gains_of(net, solves) for net in nets]).mean(0)
    errors = squared_errors(gains, solves).sqrt().numpy()
    for column in (1, 2, 4):
        s11 = errors[:, column, 0][solves.care[:, column].numpy() > 0]
        share = errors[solves.is_three.numpy() > 0, column, 3]
        print(
            f"{what}, {len(s11)} junctions at kD {KDS[column]}: S11 median {np.median(s11):.4f}, "
            f"99 % {np.quantile(s11, 0.99):.4f}, most {s11.max():.4f}; share most {share.max():.4f}"
        )


def doubted(nets: list[Network], count: int = 400, among: int = 9000) -> list[int]:
    """Of junctions that have not been solved, those on whose S11 at 1430 MHz the networks
    differ."""
    rows, first = [], 1 + max(int(row["index"]) for row in read_rows())
    for index in range(first, first + among):
        kind, sizes = sample(index)
        zeros = "0 " * len(KDS) * (8 if kind == "side3" else 6)
        rows.append({"index": index, "kind": kind, **vars(sizes), "waves_e4": zeros})
    solves = solves_of(rows)
    doubts = torch.stack([predicted(gains_of(net, solves), solves)[..., 0] for net in nets]).std(0)
    at_1430 = [
        np.interp(0.03 * min(row["inside_mm"], 36), KDS, doubt)
        for row, doubt in zip(rows, (doubts * (solves.care > 0)).numpy(), strict=True)
    ]
    return [rows[i]["index"] for i in np.argsort(at_1430)[::-1][:count]]


def write_weights(nets: list[Network]) -> None:
    """The last layers are joined into one, which takes the mean."""
    joined = {name: nets[0][name] for name in ("low", "high", "mean", "spread")}
    for name in "first", "first_bias", "second", "second_bias":
        joined[name] = torch.stack([net[name] for net in nets])
    joined["last"] = torch.cat([net["last"] for net in nets]) / len(nets)
    joined["last_bias"] = torch.stack([net["last_bias"] for net in nets]).mean(0)
    # Whole numbers are the quickest to read.
    whole = {name: (tensor.double() / backs.STEP).round().long() for name, tensor in joined.items()}
    entries = (f'"{n}":' + json.dumps(t.tolist(), separators=(",", ":")) for n, t in whole.items())
    backs.WEIGHTS.write_text("{\n" + ",\n".join(entries) + "\n}\n")


def main() -> None:
    torch.set_num_threads(1)
    rows = read_rows()
    solves, indices = solves_of(rows), torch.tensor([int(row["index"]) for row in rows])
    held = (indices % 5 == 0) & (indices < COUNT) & ("--hold-out" in sys.argv)
    nets = [train(solves.rows(~held), seed) for seed in range(NETWORKS)]
    if "--doubted" in sys.argv:
        print(*doubted(nets))
        return
    report("fitted", nets, solves.rows(~held))
    if held.any():
        report("held out", nets, solves.rows(held))
    else:
        write_weights(nets)


if __name__ == "__main__":
    main()
