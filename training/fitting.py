"""Trains a small convolutional network and stores it in the form that `omr.judging.network` runs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import nn

from omr.arrays import Array

MODELS = Path(__file__).resolve().parents[1] / "omr" / "judging" / "models"
Convolution = tuple[int, int, int]
"""Outputs, kernel side and stride."""
_BATCH = 128


def build(
    shape: Sequence[int], convolutions: Sequence[Convolution], hidden: int, classes: int
) -> nn.Sequential:
    torch.manual_seed(0)
    side, _, channels = shape
    layers: list[nn.Module] = []
    for outputs, kernel, stride in convolutions:
        layers += [nn.Conv2d(channels, outputs, kernel, stride, kernel // 2, bias=False)]
        layers += [nn.BatchNorm2d(outputs), nn.ReLU(inplace=True)]
        channels, side = outputs, (side + stride - 1) // stride
    layers += [nn.Flatten(), nn.Dropout(0.1), nn.Linear(channels * side * side, hidden), nn.ReLU()]
    return nn.Sequential(*layers, nn.Linear(hidden, classes)).to(memory_format=torch.channels_last)


def _tensor(pictures: Array) -> torch.Tensor:
    return torch.from_numpy(pictures).permute(0, 3, 1, 2).float() / 255


def fit(network: nn.Sequential, pictures: Array, labels: Array, epochs: int) -> None:
    torch.set_num_threads(1)
    rng, steps = np.random.default_rng(0), len(pictures) // _BATCH
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, 4e-3, total_steps=epochs * steps, pct_start=0.15
    )
    network.train()
    for epoch in range(epochs):
        total = 0.0
        for batch in rng.permutation(len(pictures))[: steps * _BATCH].reshape(steps, _BATCH):
            with torch.autocast("cpu", torch.bfloat16):
                scores = network(_tensor(pictures[batch]))
            loss = nn.functional.cross_entropy(scores.float(), torch.from_numpy(labels[batch]))
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            total += loss.item()
        print(f"epoch {epoch + 1}: loss {total / steps:.4f}", flush=True)


@torch.no_grad()
def temperature(network: nn.Sequential, pictures: Array, labels: Array) -> float:
    """The divisor of the scores that makes their chances truest on pictures that were not trained on."""
    network.eval()
    scores = torch.cat([network(_tensor(pictures[i : i + 512])) for i in range(0, len(pictures), 512)])
    truth = torch.from_numpy(labels)
    best = min(np.arange(0.7, 2.5, 0.05), key=lambda t: nn.functional.cross_entropy(scores / t, truth).item())
    print(f"validation accuracy {(scores.argmax(1) == truth).float().mean():.4f}, temperature {best:.2f}")
    return float(best)


@torch.no_grad()
def save(network: nn.Sequential, name: str, divisor: float) -> None:
    """Batch normalisation and the temperature are folded into the weights."""
    network.eval()
    layers: list[tuple[torch.Tensor, torch.Tensor, int]] = []
    for index, layer in enumerate(network):
        if isinstance(layer, nn.Conv2d):
            fused = nn.utils.fuse_conv_bn_eval(layer, network[index + 1])
            layers.append((fused.weight.permute(2, 3, 1, 0), fused.bias, layer.stride[0]))
        elif isinstance(layer, nn.Linear):
            weight = layer.weight
            if layers[-1][0].ndim == 4:  # torch flattens channels first, the reader last
                weight = weight.reshape(len(weight), layers[-1][0].shape[3], -1).transpose(1, 2).flatten(1)
            layers.append((weight.T, layer.bias, 1))
    layers[-1] = (layers[-1][0] / divisor, layers[-1][1] / divisor, 1)
    stored = {"strides": np.array([stride for _, _, stride in layers])}
    for i, (weight, bias, _) in enumerate(layers):
        stored[f"weight{i}"] = np.ascontiguousarray(weight.numpy(), np.float16)
        stored[f"bias{i}"] = bias.numpy().astype(np.float16)
    np.savez_compressed(MODELS / f"{name}.npz", **stored)
