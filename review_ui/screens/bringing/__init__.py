"""The screens for a questionnaire that was made elsewhere, or is being made."""
