"""Instrument, wording and layout files come in; checked models, and the frozen form, go out."""
