"""The digits and capitals that are cleared for training, by many hands.

Never read here, and so fit for measuring: UNIPEN, MNIST's test set, and writers 12 to 15 of `digits.npz`.
"""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path

import numpy as np

from omr.arrays import Array
from sample_scans.simulator import handwriting
from sample_scans.simulator.pens import Rng
from training.real_marks import Drawing, centred, recorded

Sample = Array | Drawing
"""A picture, dark on white, or a pen's strokes."""

_DIGIT_SHARES = {
    "mnist": 0.34,
    "swiss": 0.22,
    "pendigits": 0.25,
    "optdigits": 0.04,
    "hasy": 0.04,
    "made": 0.11,
}
_CAPITAL_SHARES = {"nist": 0.58, "french": 0.3, "hasy": 0.12}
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


class Characters:
    """With `for_tuning`, only the writers who are left out of training in order to set the confidence."""

    def __init__(self, real: Path, mnist: Path, *, for_tuning: bool = False) -> None:
        self._samples: dict[tuple[str, str], list[Sample]] = defaultdict(list)
        names = ("nist_sd19_capitals", "french_form_capitals", "optdigits_32", "hasy_digits_capitals")
        nist, french, opt, hasy = (np.load(real / "ink" / f"{name}.npz") for name in names)
        swiss, pen = np.load(real / "digits.npz"), real / "ink" / "pendigits_strokes.npz"
        pictures = np.fromfile(mnist / "train-images-idx3-ubyte", np.uint8, offset=16).reshape(-1, 28, 28)
        digits = np.fromfile(mnist / "train-labels-idx1-ubyte", np.uint8, offset=8)
        own = swiss["writer"] < 12
        pen_writers = np.isin(np.load(pen)["writer"], [f"test{number}" for number in range(1, 5)])
        for source, samples, labels, left_out in (
            ("mnist", 255 - pictures, digits, np.arange(len(digits)) >= 58_000),
            ("swiss", swiss["image"][own], swiss["digit"][own], swiss["writer"][own] == 11),
            ("pendigits", [strokes for _, strokes in recorded(pen)], np.load(pen)["label"], pen_writers),
            ("optdigits", opt["image"], opt["label"], np.zeros(len(opt["label"]), bool)),
            ("hasy", hasy["image"], hasy["label"], np.zeros(len(hasy["label"]), bool)),
            ("nist", nist["image"], nist["label"], nist["index"] >= 1040),
            ("french", french["image"], french["label"], french["writer_group"] >= 94),
        ):
            for index in np.flatnonzero(left_out == for_tuning):
                self._samples[source, str(labels[index])].append(samples[index])
        self._invents = not for_tuning

    def any(self, rng: Rng, name: str) -> Sample:
        shares = _DIGIT_SHARES if name.isdigit() else _CAPITAL_SHARES
        while True:
            source = list(shares)[
                int(np.searchsorted(np.cumsum(list(shares.values())), rng.random() * 0.999))
            ]
            if source == "made" and self._invents:
                if rng.random() < 0.3:
                    return centred(handwriting.character(rng, name, 0, 0.04))
                return centred(handwriting.traced(rng, str(rng.choice(_CONTINENTAL[int(name)])), 0, 0.035))
            samples = self._samples[source, name]
            if samples and rng.random() * 40 < len(samples):  # a rare letter's few samples are not worn out
                return samples[rng.integers(len(samples))]
