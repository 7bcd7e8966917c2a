"""How BBOB's functions and instances are numbered in stored runs."""

from typing import Any

FUNCTIONS = 24


def is_bbob(settings: dict[str, Any]) -> bool:
    return settings["problem"] == "bbob" and "problem.only" in settings


def modifiers(settings: dict[str, Any]) -> list[str]:
    return [f"{key}={value}" for key, value in settings.items() if key.startswith("modify.")]


def is_plain_bbob(settings: dict[str, Any]) -> bool:
    return is_bbob(settings) and not modifiers(settings)


def function_and_instance(number: int, settings: dict[str, Any]) -> tuple[int, int]:
    if only := settings["problem.only"]:
        return only, number
    return (number - 1) % FUNCTIONS + 1, (number - 1) // FUNCTIONS + 1


def number_of(function: int, instance: int) -> int:
    return (instance - 1) * FUNCTIONS + function
