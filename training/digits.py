"""Trains `omr/models/digits.npz`.

    python -m training.digits ../shared/real/digits.npz FOLDER_OF_MNIST_IDX_FILES

The data are MNIST (LeCun, Cortes and Burges), the handwritten digits of kensanata/numbers as collected in
BSI's anagnostes, and the simulator's own. Writers 12 to 15 and MNIST's test set are never read here: they
are kept for measuring. Writer 11 only sets the temperature.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import cv2
import numpy as np

from omr.arrays import Array
from omr.digits import NO_DIGIT, SIDE, digit_picture
from sample_scans.simulator import handwriting, shapes
from sample_scans.simulator.pens import Pen, Rng, Stroke, draw
from training import fitting

VALIDATION_WRITER = 11
CONVOLUTIONS = [(24, 3, 1), (48, 3, 2), (64, 3, 2), (64, 3, 1), (96, 3, 2)]
Digits = tuple[Array, Array]
_GRID = np.dstack(np.meshgrid(np.arange(64), np.arange(64))).astype(np.float32) - 32


def _drawn(rng: Rng, strokes: list[Stroke]) -> Array:
    paper = np.full((64, 64), 255, np.uint8)
    pen = Pen("any", rng.uniform(0.3, 0.9), 1, rng.uniform(0, 0.3))
    draw(paper, 6, [stroke * 6.5 + 5.3 for stroke in strokes], pen, rng)
    return 255 - paper


def _distorted(rng: Rng, ink: Array) -> Array:
    linear = np.eye(2) + rng.normal(0, [[0.12, 0.05], [0.14, 0.05]])
    elastic = cv2.resize(
        rng.normal(0, 1.3, (4, 4, 2)).astype(np.float32), (64, 64), interpolation=cv2.INTER_CUBIC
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


def examples(rng: Rng, sources: list[Digits], total: int) -> Digits:
    pictures, labels = np.empty((total, SIDE, SIDE, 1), np.uint8), np.empty(total, np.int64)
    for i in range(total):
        ink, labels[i] = (
            (_not_a_digit(rng, sources), NO_DIGIT) if rng.random() < 0.17 else _pick(rng, sources)
        )
        pictures[i] = digit_picture(_scanned(rng, _distorted(rng, ink)))
    return pictures, labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("digits", type=Path)
    parser.add_argument("mnist", type=Path)
    given = parser.parse_args()
    cv2.setNumThreads(1)
    stored, rng = np.load(given.digits), np.random.default_rng(1)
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
        rng, [(ink[trained], stored["digit"][trained]), (mnist[0][:55000], mnist[1][:55000])], 500_000
    )
    validation = examples(
        rng, [(ink[validated], stored["digit"][validated]), (mnist[0][55000:], mnist[1][55000:])], 12_000
    )
    network = fitting.build(training[0].shape[1:], CONVOLUTIONS, 128, NO_DIGIT + 1)
    fitting.fit(network, *training, epochs=5)
    fitting.save(network, "digits", fitting.temperature(network, *validation))


if __name__ == "__main__":
    main()
