"""Simulated respondents, pens, paper and scanners. It shares no logic with the reader that it tests."""

from sample_scans.simulator.sheets import fill_in, save_scans

__all__ = ["fill_in", "save_scans"]
