"""Drafts a layout and an instrument from the blank of a form that was designed elsewhere."""
