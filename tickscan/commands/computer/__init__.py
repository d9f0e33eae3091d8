"""The commands that concern this computer, and no one study."""
