"""Arrays of answers come in; statistics go out, or the reason why one is withheld."""
