"""What the claims of the built-in works share."""

from typing import Any

Finding = tuple[bool, str]
"""Whether a claim holds, and the figures that say so."""


def listed(values: Any, form: str = "{:.2f}") -> str:
    """A Series or a dictionary as "value (label), …"."""
    return ", ".join(f"{form.format(value)} ({label})" for label, value in values.items())
