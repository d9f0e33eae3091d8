"""The thresholds that decide between reading and asking, each with its reason.

Darkness runs from 0 (bare paper) to 255 (black).
"""

DEFAULT_RISK = 0.005
"""The highest chance of error at which an answer is accepted unasked. Nearly all are far below it."""

# Registration
LEAST_PRINT_FOUND = 0.6
"""A true fit finds nearly all of the blank's print, and a false one under half. The gap allows for a tear."""
LEAST_TELLING_PRINT_FOUND = 0.5
"""Of the print that a fit one row or column out would miss. Such a fit finds it only by chance."""
MOST_WORDING_CHANGED = 0.1
"""The share of worded tiles that may differ from the blank, through a label or a poor scan."""
MOST_WORDING_GONE = 0.35
"""The share that may be absent, through a tear, a photograph's edge or a redaction."""
LEAST_OUTLINE_FOUND = 0.62
"""Against the page's usual box. A box that has slid sideways still shows half of its outline."""

# Ink
LEAST_INK = 22
"""Above the noise of paper and JPEG in a clean scan. The page's own show-through raises it."""
MOST_INK_FLOOR = 62
"""Never higher, or pencil would be lost."""
TRACE = 52
"""Ink that is nowhere darker is a trace: show-through, an erasure or the lightest pencil."""
PALE = 68
"""Paler than pencil. Such a mark is believed only among others like it."""
SPECK_MM2 = 0.4
"""Dust. Even a rested ballpoint leaves about this much."""
STRAY_MM2 = 1.3
"""About 3 mm of ballpoint: the least that can mean something outside a box."""
NOTE_MM2 = 5.0
"""About two handwritten letters."""

# Ticks
LONGEST_TAIL_MM = 32
"""A stroke that runs further from its box is a line through the question."""
ROOMY_BOX_MM = 4.5
"""The print of a smaller box can hide all but a few specks of a mark."""
HABIT_MARKS = 3
HABIT_SHARE = 0.7
"""Filling, ringing or dotting is an answer only for someone who does it this often, and mostly."""
LEAST_OVERHANG = 0.17
UNUSUAL_FILL_OVERHANG = 0.11
UNUSUAL_OVERHANG = 0.15
"""Of its box. A mark that sticks out on both sides, so much more than usual, may be struck out."""
AWKWARD_ODDS = 0.035
"""The box network learnt from far more awkward marks than forms hold; this scales its odds back."""

# Numbers and lines
LEAST_DIGIT_HEIGHT = 0.25
"""Of its cell. Anything lower is a dash, a point or part of the next digit."""
NO_DIGIT_ODDS = 0.3
"""One training picture in six was no digit. On forms it is one in twenty at most."""
LINE_BAND_MM = 6.0
"""How far to each side of a line scale its mark is followed."""
