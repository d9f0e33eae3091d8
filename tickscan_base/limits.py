"""Sizes above which input is refused before the memory is taken."""

MAX_PAGE_PIXELS = 200_000_000
MAX_SCAN_FILE_BYTES = 4 * 1024**3
MAX_SCAN_FILE_PAGES = 20_000
MAX_TABLE_BYTES = 200 * 1024**2
MAX_DEFINITION_BYTES = 2 * 1024**2
MAX_DEFINITION_VALUES = 100_000
MAX_DEFINITION_DEPTH = 32


MAX_FORM_PAGES = 999
"""As many as a pack's code can number."""
