"""Answers come in; scores, and the psychometric report, go out."""
