"""Scan files come in; recorded pages, each in its pack, go out."""
