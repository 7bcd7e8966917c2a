"""From the keywords of `benchmark` to the words of a command."""

import itertools
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from hydra.core.override_parser.types import Quote, QuotedString

from globopt.cli.arguments import BUILT_IN_CONFIGS
from globopt.cli.overrides import MOST_RUNS
from globopt.cli.own_code import OwnCode, as_problems, is_a_problem, own_code
from globopt.cli.quick_composer import CHOICES, Config
from globopt.errors import InputError

_GROUPS_OF_OWN_CODE = ("solver", "problem")
# A list is their only form, and a sweep over the pairs of some bounds would even be valid.
_NEVER_SWEPT = ("problem.bounds", "problem.command")


@dataclass
class Command:
    """Hydra sees an object as one more choice in its group, with a config made for it."""

    words: list[str] = field(default_factory=list)
    own_configs: dict[str, str] = field(default_factory=dict)
    own: dict[tuple[str, str], OwnCode] = field(default_factory=dict)
    """By their group and choice."""

    def with_own_code(self, config: Config) -> Config:
        for group in _GROUPS_OF_OWN_CODE:
            if own := self.own.get((group, config[CHOICES].get(group))):
                config = config | {group: config[group] | {"_target_": own}}
        return config


def command_of(keywords: Mapping[str, Any], warn: Callable[[str], None]) -> Command:
    keys: dict[str, Any] = {}
    for key, value in _dotted(keywords):
        if key in keys:
            raise InputError(f"{key} is given twice: keep one.")
        keys[key] = value
    command = Command()
    for key, given in keys.items():
        if key in _GROUPS_OF_OWN_CODE:
            options = [each.split(".")[1] for each in keys if each.startswith(f"{key}.")]
            values = list(_choices(command, key, given, options, warn))
        else:
            values = _swept(key, given)
        if not values:
            raise InputError(f"{key} is given no values.")
        command.words.append(f"{key}={','.join(_text_of(key, value) for value in values)}")
    return command


def advice_on_lists(message: str, keywords: Mapping[str, Any]) -> str:
    """A sentence for an error that comes of a list in place of a tuple, or the reverse."""
    for key, value in _dotted(keywords):
        if message.startswith(f"{key} must be") and key not in _NEVER_SWEPT and "." in key:
            if isinstance(value, tuple) and "[" in message:
                return " A tuple is one value: to sweep, write a list."
            if isinstance(value, list) and "must be a list" in message:
                return " A list sweeps: for one value, write a tuple."
    return ""


def _dotted(keywords: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for keyword, value in keywords.items():
        key = re.sub(r"(?<=[^\W_])__", ".", keyword)
        if isinstance(value, Mapping) and "." not in key and key not in _GROUPS_OF_OWN_CODE:
            yield from _dotted({f"{key}.{name}": each for name, each in value.items()})
        else:
            yield key, value


def _swept(key: str, given: Any) -> list[Any]:
    """Only an option can be a list, so only there is a tuple one value."""
    is_one_list = key in _NEVER_SWEPT or (isinstance(given, tuple) and "." in key)
    if is_one_list or not _is_a_sequence(given):
        return [given]
    return list(itertools.islice(given, MOST_RUNS + 1))


def _choices(
    command: Command, group: str, given: Any, options: list[str], warn: Callable[[str], None]
) -> Iterator[str]:
    """Adds those that are objects to the `command`."""
    values = _swept(group, given)
    if group == "problem" and as_problems(values):
        values = [values]
    names = {path.stem for path in (BUILT_IN_CONFIGS / group).glob("*.yaml")}
    names.update(value for value in values if isinstance(value, str))
    stems = {name.casefold() for name in names}  # some file systems ignore case
    for name, value in _with_names(group, values):
        if isinstance(value, str) and name is None:
            yield value
            continue
        own = own_code(group, value, name, warn)
        if own.name in names:
            raise InputError(
                f"Another {group} is called {own.name} too. "
                f'Give yours a name of its own, as in {group}={{"my_{own.name}": ...}}.'
            )
        stem = re.sub(r"\W", "_", own.name)[:50]
        while stem.casefold() in stems:
            stem += "_"
        names.add(own.name)
        stems.add(stem.casefold())
        command.own[group, stem] = own
        command.own_configs[f"{group}/{stem}.yaml"] = own.config_text(options)
        yield stem


def _with_names(group: str, values: list[Any]) -> Iterator[tuple[str | None, Any]]:
    for value in values:
        if not isinstance(value, Mapping):
            yield None, value
            continue
        for name, code in value.items():
            is_code = callable(code) or is_a_problem(code) or as_problems(code)
            if not (isinstance(name, str) and name.strip() and name.isprintable() and is_code):
                raise InputError(
                    f"A dictionary gives names to {group}s of your own, and {name!r}: {code!r} is "
                    f"not one. For an option, write {group}__NAME=VALUE."
                )
            yield name, code


def _is_a_sequence(value: Any) -> bool:
    is_a_scalar_array = isinstance(value, np.ndarray) and not value.ndim
    is_one = isinstance(value, str | bytes | Mapping | type) or is_a_scalar_array
    return isinstance(value, Iterable) and not is_one


def _text_of(key: str, value: Any) -> str:
    """In Hydra's grammar."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if value is None:
        return "null"
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, int | np.integer):
        return str(int(value))
    if isinstance(value, float | np.floating):
        return str(value)  # np.float32(0.1) is then 0.1, as it was typed
    if isinstance(value, str | os.PathLike):
        # The backslashes keep OmegaConf from taking `${` for a reference to another key.
        text = re.sub(r"(\\*)\$\{", r"\1\1\\${", os.fspath(value))
        return QuotedString(text, Quote.single).with_quotes()
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{name}:{_text_of(key, it)}" for name, it in value.items()) + "}"
    if _is_a_sequence(value):
        return f"[{','.join(_text_of(key, each) for each in value)}]"
    advice = " To pass your own code any other object, use functools.partial." * ("." in key)
    raise InputError(f"{key} takes numbers, text and lists of them, not {value!r}.{advice}")
