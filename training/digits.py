"""Trains the two digit networks in `omr/models`, which differ so that they seldom share a mistake.

    python -m training.digits ../shared/real/digits.npz FOLDER_OF_MNIST_IDX_FILES --member 1

The data are MNIST (LeCun, Cortes and Burges), the handwritten digits of kensanata/numbers as collected in
BSI's anagnostes, and the simulator's own. Writers 12 to 15 and MNIST's test set are never read here: they
are kept for measuring. Writer 11 only sets the temperature.
"""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from omr.arrays import Array
from omr.judging.digits import NO_DIGIT, SIDE, digit_picture
from sample_scans.simulator import handwriting, shapes
from sample_scans.simulator.pens import Pen, Rng, Stroke, draw
from training import fitting

VALIDATION_WRITER = 11
CONVOLUTIONS = [(24, 3, 1), (48, 3, 2), (64, 3, 2), (64, 3, 1), (96, 3, 2)]
Digits = tuple[Array, Array]
_GRID = np.dstack(np.meshgrid(np.arange(64), np.arange(64))).astype(np.float32) - 32


_CONTINENTAL = (  # as in sample_scans.simulator.handwriting: ways of writing that are mistaken for each other
    ["41 13 17 49 77 73 41 22", "50 23 27 49 77 73 50 64"],
    ["06 60 60 65 69", "14 42 70 70 65 59", "03 70 70 75 79", "25 50 50 65 79"],
    ["23 40 72 46 19 19 48 89", "32 50 72 57 28 17 47 89", "21 50 62 18 18 88"],
    ["21 50 62 44 44 75 68 29", "12 50 72 34 34 65 77 49 17"],
    ["30 15 26 75/62 66 59", "20 14 35 73 71 71 76 79", "50 06 06 96/54 49"],
    ["80 40 40 34 34 65 67 39 18", "30 33 33 75 68 29/30 90", "81 41 23 65 68 19"],
    ["50 24 28 59 77 56 38", "70 34 17 39 67 56 26"],
    [
        "11 50 71 55 39/25 85",
        "21 60 72 66 49/36 86",
        "10 70 70 65 69/35 95",
        "12 30 71 71 59/25 75",
        "11 80 80 29/25 75",
    ],
    ["70 30 22 66 59 28 45 80", "61 40 22 55 68 39 27 72"],
    [
        "61 30 12 34 62 61 61 76 58 19",
        "71 40 22 44 71 71 66 49 18",
        "60 22 34 61 61 76 68 39 17",
        "70 31 23 53 70 70 49",
    ],
)


@dataclass(frozen=True)
class Recipe:
    seed: int
    distortion: float
    continental_share: float
    examples: int
    epochs: int


RECIPES = {1: Recipe(1, 1.0, 0.0, 500_000, 5), 2: Recipe(2, 1.35, 0.13, 520_000, 3)}


def _drawn(rng: Rng, strokes: list[Stroke]) -> Array:
    paper = np.full((64, 64), 255, np.uint8)
    pen = Pen("any", rng.uniform(0.3, 0.9), 1, rng.uniform(0, 0.3))
    draw(paper, 6, [stroke * 6.5 + 5.3 for stroke in strokes], pen, rng)
    return 255 - paper


def _distorted(rng: Rng, ink: Array, strength: float) -> Array:
    linear = np.eye(2) + rng.normal(0, [[0.12, 0.05], [0.14, 0.05]]) * strength
    elastic = cv2.resize(
        rng.normal(0, 1.3 * strength, (4, 4, 2)).astype(np.float32), (64, 64), interpolation=cv2.INTER_CUBIC
    )
    return cv2.remap(ink, _GRID @ (linear * 1.1).astype(np.float32) + elastic + 32, None, cv2.INTER_LINEAR)


def _scanned(rng: Rng, ink: Array) -> Array:
    """What is left of a digit after a pen, a scanner and the removal of the cell's outline."""
    if rng.random() < 0.3:
        ink = cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (int(rng.integers(2, 5)),) * 2))
    side = int(rng.integers(34, 80))
    ink = cv2.GaussianBlur(
        cv2.resize(ink, (side, side), interpolation=cv2.INTER_AREA), (3, 3), rng.uniform(0.3, 0.9)
    )
    ink = cv2.convertScaleAbs(ink, alpha=255 / max(ink.max(), 1))
    if rng.random() < 0.25:
        ink = cv2.GaussianBlur((ink > rng.uniform(50, 135)).astype(np.uint8) * 255, (3, 3), 0.5)
    ink[ink < rng.uniform(25, 80)] = 0
    if rng.random() < 0.12:
        left, top, width, height = cv2.boundingRect(ink)
        part = rng.uniform(0, 0.15) if rng.random() < 0.5 else rng.uniform(0.82, 1)
        view, at = (ink, top + part * height) if rng.random() < 0.5 else (ink.T, left + part * width)
        view[int(at) : int(at) + 3] = 0
    return ink


def _pick(rng: Rng, sources: list[Digits]) -> tuple[Array, int]:
    which = rng.random()
    if which < 0.1:
        digit = int(rng.integers(10))
        return _drawn(rng, handwriting.character(rng, str(digit), rng.normal(0.08, 0.1), 0.04)), digit
    images, labels = sources[0] if which < 0.5 else sources[-1]
    index = rng.integers(len(images))
    ink = cv2.resize(images[index], (64, 64), interpolation=cv2.INTER_CUBIC)
    if images.shape[1] < 64 and rng.random() < 0.6:  # MNIST's strokes are far thicker than a ballpoint's
        thin = cv2.erode(ink, np.ones((3, 3), np.uint8))
        ink = thin if thin.sum() > 0.4 * ink.sum() else ink
    return ink, int(labels[index])


def _not_a_digit(rng: Rng, sources: list[Digits]) -> Array:
    ink, digit = _pick(rng, sources)
    other, other_digit = _pick(rng, sources)
    while other_digit == digit:
        other, other_digit = _pick(rng, sources)
    kind = rng.random()
    if kind < 0.35:  # overwritten
        first, second = (cv2.resize(digit_picture(_scanned(rng, part)), (64, 64)) for part in (ink, other))
        return np.maximum(first, np.roll(second, rng.integers(-5, 6, 2), (0, 1)))
    if kind < 0.5:  # two in one cell
        parts = [part[:, part.max(axis=0) > 60] for part in (ink, other)]
        pair = np.hstack([parts[0], np.zeros((64, rng.integers(1, 8)), np.uint8), parts[1]])
        return cv2.resize(np.pad(pair, ((0, 0), (8, 8))), (64, 64), interpolation=cv2.INTER_AREA)
    if kind < 0.7:  # crossed out
        shape = [shapes.scribble, shapes.strike, shapes.cross, shapes.fill][rng.integers(4)]
        return np.maximum(ink, _drawn(rng, [stroke * 0.8 for stroke in shape(rng, 1.3)]))
    if kind < 0.85:
        name = handwriting.NOT_DIGITS[rng.integers(len(handwriting.NOT_DIGITS))]
        return _drawn(rng, handwriting.character(rng, name, rng.normal(0.08, 0.1)))
    if kind < 0.9:
        return _drawn(rng, [stroke * 0.7 for stroke in handwriting.words(rng, 1.8)])
    shape = [shapes.tick, shapes.cross, shapes.fill, shapes.scribble, shapes.dot][rng.integers(5)]
    return _drawn(rng, shape(rng, 0.9))


def examples(rng: Rng, sources: list[Digits], total: int, recipe: Recipe) -> Digits:
    pictures, labels = np.empty((total, SIDE, SIDE, 1), np.uint8), np.empty(total, np.int64)
    for i in range(total):
        ink, labels[i] = (
            (_not_a_digit(rng, sources), NO_DIGIT) if rng.random() < 0.17 else _pick(rng, sources)
        )
        if recipe.continental_share and labels[i] != NO_DIGIT and rng.random() < recipe.continental_share:
            glyph = str(rng.choice(_CONTINENTAL[labels[i]]))
            ink = _drawn(rng, handwriting.traced(rng, glyph, rng.normal(0.08, 0.1), 0.035))
        pictures[i] = digit_picture(_scanned(rng, _distorted(rng, ink, recipe.distortion)))
    return pictures, labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("digits", type=Path)
    parser.add_argument("mnist", type=Path)
    parser.add_argument("--member", type=int, choices=RECIPES, required=True)
    given = parser.parse_args()
    recipe = RECIPES[given.member]
    cv2.setNumThreads(1)
    stored, rng = np.load(given.digits), np.random.default_rng(recipe.seed)
    ink = np.stack(
        [cv2.convertScaleAbs(255 - i, alpha=255 / max(255 - int(i.min()), 1)) for i in stored["image"]]
    )
    ink[ink < 25] = 0
    mnist = (
        np.fromfile(given.mnist / "train-images-idx3-ubyte", np.uint8, offset=16).reshape(-1, 28, 28),
        np.fromfile(given.mnist / "train-labels-idx1-ubyte", np.uint8, offset=8),
    )
    trained, validated = stored["writer"] < VALIDATION_WRITER, stored["writer"] == VALIDATION_WRITER
    training = examples(
        rng,
        [(ink[trained], stored["digit"][trained]), (mnist[0][:55000], mnist[1][:55000])],
        recipe.examples,
        recipe,
    )
    validation = examples(
        rng,
        [(ink[validated], stored["digit"][validated]), (mnist[0][55000:], mnist[1][55000:])],
        12_000,
        recipe,
    )
    network = fitting.build(training[0].shape[1:], CONVOLUTIONS, 128, NO_DIGIT + 1)
    fitting.fit(network, *training, epochs=recipe.epochs)
    fitting.save(network, f"digits{given.member}", fitting.temperature(network, *validation))


if __name__ == "__main__":
    main()
