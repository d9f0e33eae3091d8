"""One module for each group of screens. Each route names the least role that may use it."""
