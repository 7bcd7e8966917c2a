"""What the `${...}` in a config can refer to. Whatever is not understood may refer to anything."""

import re
from collections.abc import Iterator
from typing import Any

_KEY = re.compile(r"\$\{(?:oc\.select:)?([A-Za-z_]\w*(?:\.\w+)*)(?:,[^${}]*)?\}")
# The same for all the runs that are made of the same files.
_FIXED = re.compile(
    r"\$\{(?:(?:oc\.env|now):[^${}]*"
    r"|hydra:(?:runtime\.[\w./]+|run\.dir|sweep\.dir|job\.name|job\.config_name))\}"
)


class Interpolations:
    def __init__(self, unresolved: Any) -> None:
        text = _FIXED.sub("", "\n".join(_texts(unresolved)))
        self._keys = set(_KEY.findall(text))
        self._are_known = "${" not in _KEY.sub("", text)
        self.need_hydra = "hydra:" in text
        """Whether one asks Hydra about the run itself, such as its number."""

    def may_reach(self, key: str) -> bool:
        return not self._are_known or any(overlap(key, other) for other in self._keys)


def overlap(key: str, other: str) -> bool:
    """Whether two dotted keys are the same, or one lies within the other."""
    return f"{key}.".startswith(f"{other}.") or f"{other}.".startswith(f"{key}.")


def _texts(node: Any) -> Iterator[str]:
    if isinstance(node, dict | list):
        for each in node.values() if isinstance(node, dict) else node:
            yield from _texts(each)
    elif isinstance(node, str) and "${" in node:
        yield node
