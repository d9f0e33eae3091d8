"""Tickscan on one person's computer: starting it once, its shortcut, and checking its installation."""
