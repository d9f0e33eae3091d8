"""What every layer stands on: errors, limits, whole-file writes, dates, typed tables and the font."""
