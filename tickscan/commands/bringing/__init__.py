"""The commands for a questionnaire that was made elsewhere."""
