"""Runs the small convolutional networks in `models/`, which `training/` makes."""

from __future__ import annotations

import threading
from functools import cache
from importlib.resources import files

import cv2
import numpy as np

from omr.arrays import Array

_BATCH = 16  # small enough for the unfolded windows to stay in the processor's cache
_ONE_AT_A_TIME = threading.Lock()  # a network keeps its input, and the web application has threads


@cache
def _layers(name: str) -> list[tuple[Array, Array, int]]:
    with (files("omr.judging") / "models" / f"{name}.npz").open("rb") as stream, np.load(stream) as stored:
        return [
            (stored[f"weight{i}"].astype(np.float32), stored[f"bias{i}"].astype(np.float32), int(stride))
            for i, stride in enumerate(stored["strides"])
        ]


def classify(name: str, pictures: Array) -> Array:
    """The chance of each class, for bytes of shape (picture, row, column, channel)."""
    scores = np.concatenate(
        [_scores(_layers(name), pictures[i : i + _BATCH]) for i in range(0, len(pictures), _BATCH)]
    ).astype(np.float64)
    chances: Array = np.exp(scores - scores.max(axis=1, keepdims=True))
    chances /= chances.sum(axis=1, keepdims=True)
    return chances


def _scores(layers: list[tuple[Array, Array, int]], pictures: Array) -> Array:
    values: Array = pictures.astype(np.float32) / 255
    for depth, (weight, bias, stride) in enumerate(layers, 1):
        if weight.ndim == 4:
            values = _convolve(values, weight, stride)
        else:
            values = values.reshape(len(values), -1) @ weight
        values += bias
        if depth < len(layers):
            np.maximum(values, 0, out=values)
    return values


def _convolve(values: Array, weight: Array, stride: int) -> Array:
    side, _, channels, outputs = weight.shape
    pictures, rows, columns, _ = values.shape
    edge = side // 2
    padded = np.zeros((pictures, rows + 2 * edge, columns + 2 * edge, channels), np.float32)
    padded[:, edge:-edge, edge:-edge] = values
    # With columns and channels run together, each row of a window is one stretch of memory.
    picture, row, column, channel = padded.strides
    shape = pictures, (rows - 1) // stride + 1, (columns - 1) // stride + 1, side, side * channels
    windows: Array = np.ndarray(
        shape, np.float32, padded, 0, (picture, row * stride, column * stride, row, channel)
    )
    product: Array = windows.reshape(-1, side * side * channels) @ weight.reshape(-1, outputs)
    return product.reshape(*windows.shape[:3], outputs)


@cache
def _network(name: str) -> cv2.dnn.Net:
    stored = (files("omr.judging") / "models" / f"{name}.onnx").read_bytes()
    return cv2.dnn.readNetFromONNX(np.frombuffer(stored, np.uint8))


def scores(name: str, pictures: Array) -> Array:
    """A row for each picture. Pictures are bytes, of shape (picture, layer, row, column)."""
    rows = []
    with _ONE_AT_A_TIME:
        for first in range(0, len(pictures), _BATCH):
            _network(name).setInput(pictures[first : first + _BATCH].astype(np.float32))
            rows.append(_network(name).forward().astype(np.float64))
    return np.concatenate(rows)


def softmax(scores: Array) -> Array:
    chances: Array = np.exp(scores - scores.max(axis=-1, keepdims=True))
    chances /= chances.sum(axis=-1, keepdims=True)
    return chances
