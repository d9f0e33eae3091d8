"""Getting Tickscan onto a computer. These run before it is installed, on the standard library alone."""
