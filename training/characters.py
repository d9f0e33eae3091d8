"""Trains the character network: `python -m training.characters REAL_FOLDER MNIST_FOLDER WORK_FOLDER`."""

from __future__ import annotations

from functools import cache, partial
from pathlib import Path

import numpy as np
import torch
from torch.nn.functional import cross_entropy

from omr.arrays import Array
from omr.judging.characters import CHARACTERS, LIKE_DIGITS, NO_CHARACTER
from omr.judging.views import SIDE
from training import fitting
from training.real_characters import Characters
from training.runs import Run
from training.written_cells import examples

_SHAPE = (3, SIDE, SIDE)
_LAYERS = [(20, 4, 2), (24, 3, 1), (48, 3, 2), (48, 3, 1), (80, 3, 2), (80, 3, 1), (128, 3, 2)]


def _not_rivals() -> torch.Tensor:
    """Nothing is spent on telling O from 0, which the kind of cell settles."""
    barred = torch.zeros(NO_CHARACTER + 1, NO_CHARACTER + 1)
    for capital in map(CHARACTERS.index, LIKE_DIGITS):
        barred[:10, capital] = barred[capital, :10] = -30
    return barred


def main() -> None:
    run = Run("characters", __doc__, "real", "mnist")
    hands = cache(partial(Characters, Path(run.given.real), Path(run.given.mnist)))
    pictures, labels = run.examples(lambda rng: examples(rng, hands()))
    network, barred = fitting.build(_SHAPE, _LAYERS, 160, NO_CHARACTER + 1), _not_rivals()

    def loss_of(batch: Array) -> torch.Tensor:
        truth = torch.from_numpy(labels[batch])
        return cross_entropy(network(fitting.tensor(pictures[batch])) + barred[truth], truth)

    run.fit(network, loss_of, len(pictures))
    pictures, labels = run.fresh_examples(lambda rng: examples(rng, hands(for_tuning=True)))
    scores = fitting.scores_of(network, pictures) + barred[labels]
    right = scores.argmax(1).numpy() == labels
    for name, chosen in (("digits", labels < 10), ("capitals", (labels >= 10) & (labels < len(CHARACTERS)))):
        print(f"Of the {name} of writers who were left out, {np.mean(right[chosen]):.2%} are right.")
    fitting.save(network, "characters", _SHAPE)


if __name__ == "__main__":
    main()
