"""The methods: a module or subpackage for each, named as the method is in configs."""
