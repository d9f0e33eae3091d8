"""Trains the character network: `python -m training.characters REAL_FOLDER MNIST_FOLDER WORK_FOLDER`."""

from __future__ import annotations

from functools import cache, partial
from pathlib import Path

import numpy as np
import torch
from torch.nn.functional import affine_grid, cross_entropy, grid_sample

from omr.arrays import Array
from omr.judging.characters import CHARACTERS, NO_CHARACTER, SEEN_SIDE
from training import fitting
from training.real_characters import Characters
from training.runs import Run
from training.written_cells import examples

_SHAPE = (3, SEEN_SIDE, SEEN_SIDE)
_LAYERS = [(24, 4, 2), (28, 3, 1), (48, 3, 2), (64, 3, 1), (88, 3, 2), (96, 3, 1)]


@torch.autocast("cpu", enabled=False)
def _reduced(pictures: Array, wobble: float) -> torch.Tensor:
    """With a wobble, an example is bent another way each time that it is seen."""
    linear = torch.eye(2, 3) + torch.randn(len(pictures), 2, 3) * torch.tensor([1.2, 1.2, 0.7]) * wobble
    grid = affine_grid(linear, [len(pictures), *_SHAPE], align_corners=False)
    seen = grid_sample(fitting.tensor(pictures), grid, padding_mode="border", align_corners=False)
    return seen.contiguous(memory_format=torch.channels_last)


def main() -> None:
    run = Run("characters", __doc__, "real", "mnist")
    hands = cache(partial(Characters, Path(run.given.real), Path(run.given.mnist)))
    pictures, labels = run.examples(lambda rng: examples(rng, hands()))
    network = fitting.build(_SHAPE, _LAYERS, 160, NO_CHARACTER + 1)
    run.start(network, "characters", _reduced(pictures[:1000], 0))

    def loss_of(batch: Array) -> torch.Tensor:
        truth = torch.from_numpy(labels[batch])
        return cross_entropy(network(_reduced(pictures[batch], 0.06)), truth)

    run.fit(network, loss_of, len(pictures))
    fitting.save(network, "characters", _SHAPE)
    pictures, labels = run.fresh_examples(lambda rng: examples(rng, hands(for_tuning=True)))
    with torch.no_grad():
        scores = torch.cat([network(_reduced(part, 0)) for part in np.array_split(pictures, 80)])
    for name, own in (("digits", range(10)), ("capitals", range(10, len(CHARACTERS)))):
        right = (scores[:, own].argmax(1).numpy() + own.start == labels)[np.isin(labels, own)]
        print(f"Of the {name} of writers who were left out, {right.mean():.2%} are right.")


if __name__ == "__main__":
    main()
