"""Pixels to readings, through decoding, placing, lifting and judging. `reader.py` lists the steps."""
