"""A blank comes in; packs with their codes go out. An adopted blank is given room for the codes."""
