"""The blank of a form that was designed elsewhere comes in; a draft layout and instrument go out."""
