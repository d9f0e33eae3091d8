"""One module for each part of the report. Each turns statistics into tables, plots and JSON."""
