"""The one threshold that a study may set. The others are in each room's `settings.py`."""

DEFAULT_RISK = 0.005
"""The highest chance of error at which an answer is accepted unasked. Nearly all are far below it."""
