"""A protocol and participants come in; packs, and what is due for the post, go out."""
