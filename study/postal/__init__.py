"""Running a postal study: the protocol, its participants, what is due, and returns that need a look."""
