"""Pixels to readings: decode, identify, register, lift the ink, and judge marks, digits and lines."""
