"""Plans the runs that a sweep needs, and executes those that are not yet stored."""
