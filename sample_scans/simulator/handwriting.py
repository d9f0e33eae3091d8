"""Handwritten digits, letters and words, one unit high around the origin."""

from __future__ import annotations

import numpy as np

from sample_scans.simulator.pens import Rng, Stroke, curve

# Each way of writing a character: strokes split by "/", points on a grid of 0-9 across and down.
_GLYPHS = {
    "0": ["50 22 15 28 59 78 85 72 50 31", "40 13 17 49 77 73 40"],
    "1": ["50 55 59", "23 60 60 65 69", "32 50 50 55 59/29 89"],
    "2": ["22 40 71 73 46 19 19 59 89", "22 50 72 56 29 18 37 69 88"],
    "3": ["21 50 72 44 44 76 78 49 18", "20 70 70 44 44 76 68 39 18"],
    "4": ["40 16 16 56 86/63 66 69", "60 16 16 86/60 65 69", "20 25 25 75/70 75 79"],
    "5": ["30 24 24 54 76 68 49 18/30 80", "80 30 30 24 24 64 77 49 18"],
    "6": ["60 32 16 28 59 77 65 45 17", "70 33 27 49 77 55 27"],
    "7": ["10 50 80 80 55 39", "10 80 80 65 49/35 85", "12 10 10 80 80 55 49"],
    "8": ["71 40 22 44 77 59 29 27 54 71", "50 22 54 72 50/54 27 49 77 54"],
    "9": ["71 40 12 34 63 71 71 75 69", "71 40 22 44 72 70 70 76 59 28"],
    "N": ["19 10 10 89 89 80"],
    "A": ["19 50 50 89/26 76"],
    "/": ["70 55 29"],
    "-": ["15 55 85"],
    "?": ["22 50 72 54 56/58 59"],
    "X": ["10 89/80 19"],
    "K": ["20 29/80 25 25 89"],
    "E": ["80 20 20 29 29 89/24 64"],
    "H": ["20 29/80 89/25 85"],
    "W": ["00 29 29 53 53 79 79 90"],
    "Y": ["10 55/80 55 55 59"],
    "+": ["15 85/51 58"],
    "B": ["20 29/20 60 72 44 44 86 78 29", "29 20 20 61 63 34 34 76 68 19"],
    "C": ["81 50 22 15 28 59 88"],
    "D": ["20 29/10 61 85 68 19"],
    "F": ["80 20 20 29/24 64", "20 29/20 80/24 74"],
    "G": ["81 50 22 15 28 59 87 85 85 55", "71 40 13 17 49 77 75/45 85 85 89"],
    "I": ["50 59", "50 59/20 80/29 89"],
    "J": ["70 76 59 28 17", "60 66 49 17/20 90"],
    "L": ["20 29 29 89"],
    "M": ["09 10 10 56 56 90 90 99"],
    "O": ["50 12 05 18 59 88 95 82 50 31"],
    "P": ["20 29/20 60 82 64 25"],
    "Q": ["50 12 05 18 59 88 95 82 50/56 99"],
    "R": ["20 29/20 60 82 64 25 25 89"],
    "S": ["81 50 22 44 76 68 39 18"],
    "T": ["10 90/50 59"],
    "U": ["10 16 39 69 86 80", "10 16 39 68 85 80/80 89"],
    "V": ["10 59 59 90"],
    "Z": ["10 80 80 19 19 89", "10 80 80 19 19 89/35 75"],
}
NOT_DIGITS = "NA-?XKEHWY+"


def character(rng: Rng, name: str, slant: float = 0.0, wobble: float = 0.03) -> list[Stroke]:
    return traced(rng, _GLYPHS[name][rng.integers(len(_GLYPHS[name]))], slant, wobble)


def traced(rng: Rng, glyph: str, slant: float, wobble: float) -> list[Stroke]:
    nudges = {point: rng.normal(0, wobble, 2) for point in glyph.replace("/", " ").split()}
    strokes = []
    for stroke in glyph.split("/"):
        points = np.array([np.array([int(p[0]), int(p[1])]) / 9 - 0.5 + nudges[p] for p in stroke.split()])
        points[:, 0] = points[:, 0] * 0.72 - slant * points[:, 1]
        strokes.append(curve(points))
    return strokes


def capitals(rng: Rng, text: str) -> list[Stroke]:
    slant = rng.normal(0.1, 0.1)
    return [
        stroke + np.array([(place - (len(text) - 1) / 2) * 0.75, 0])
        for place, name in enumerate(text)
        for stroke in character(rng, name, slant)
    ]


def words(rng: Rng, length: float) -> list[Stroke]:
    """Joined-up writing that says nothing, `length` units long."""
    strokes, x = [], -length / 2
    while x < length / 2 - 0.4:
        points = [(x, 0.3)]
        for _ in range(rng.integers(2, 7)):
            top = rng.choice([-0.05, -0.05, -0.5, 0.75])
            points += [(x + 0.28, top), (x + rng.uniform(0.02, 0.3), top + 0.1), (x + 0.35, 0.32)]
            x += rng.uniform(0.35, 0.5)
            if x > length / 2 - 0.4:
                break
        strokes.append(curve(points, 4))
        x += 0.55
    return strokes
