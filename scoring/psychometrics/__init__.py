"""The psychometric report: its statistics, its parts and its page. Start at `report.build_report`."""
