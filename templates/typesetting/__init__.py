"""Instruments and letters come in; a blank and its layout go out."""
