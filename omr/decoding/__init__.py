"""Scan files come in; their pages go out, first as small files and then as pixels."""
