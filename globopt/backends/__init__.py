"""Where trials run: a module or subpackage for each backend, named as it is in configs."""
