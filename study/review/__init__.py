"""Doubtful answers, pages and notes come in; people's decisions go out."""
