"""A regular package, since some dependencies install one named `tests` that would hide it."""
