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
