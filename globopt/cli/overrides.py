"""The KEY=VALUE words of a command, read by Hydra's grammar."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString, Transformer, ValueType
from hydra.errors import OverrideParseException

from globopt.errors import InputError

FOLDER_KEYS = ("results_dir", "reports_dir")
MOST_RUNS = 10_000

_TEXT_KEYS = (*FOLDER_KEYS, "problem.formula", "problem.path", "hydra.run.dir", "hydra.sweep.dir")
_TEXT_OR_LIST_KEYS = ("problem.bounds", "problem.command")

Axes = dict[str, list[Override]]
"""For each key, an override for each of its values."""


class OverrideReader:
    def __init__(self, loader: ConfigLoader) -> None:
        self._parser = OverridesParser.create(config_loader=loader)
        self._read: dict[str, Override] = {}

    def axes(self, words: Sequence[str]) -> Axes:
        """Of several words for one key, the last holds."""
        axes = {}
        for override in map(self._parsed, words):
            key = override.get_key_element()
            axes[key] = list(self._values(override)) if override.is_sweep_override() else [override]
            if not axes[key]:
                raise InputError(f"{override.input_line} gives no values.")
        return axes

    def _values(self, sweep: Override) -> Iterator[Override]:
        key = sweep.get_key_element()
        if sweep.is_interval_sweep():
            raise InputError(f"{key} needs a list of values or a range(), not an interval().")
        for value in itertools.islice(sweep.sweep_iterator(), MOST_RUNS + 1):
            word = f"{key}={Transformer.str(value)}"
            if isinstance(value, int | float):  # parsing it again would take most of a millisecond
                yield replace(sweep, value_type=ValueType.ELEMENT, _value=value, input_line=word)
            else:
                yield self._parsed(word)

    def _parsed(self, word: str) -> Override:
        if word not in self._read:
            try:
                self._read[word] = self._parser.parse_overrides([_with_quotes(word)])[0]
            except OverrideParseException:
                raise InputError(
                    f"Cannot read {word!r}. Write KEY=VALUE or KEY=A,B with no spaces, "
                    "and put quotes round a value that holds punctuation: \"KEY='a|b'\"."
                ) from None
        return self._read[word]


def first_of(axes: Axes) -> list[Override]:
    return [values[0] for values in axes.values()]


def swept_keys(axes: Axes) -> list[str]:
    return [key for key, values in axes.items() if len(values) > 1]


def words_of(overrides: Sequence[Override]) -> tuple[str, ...]:
    return tuple(str(override.input_line) for override in overrides)


def is_hydras(override: Override) -> bool:
    return override.key_or_group == "hydra" or override.is_hydra_override()


def _with_quotes(word: str) -> str:
    """Hydra's grammar wants quotes, inside the shell's own, round much that a name may hold."""
    key, equals, value = word.partition("=")
    if value and not re.match(r"['\"]|\$\{", value):
        is_text = key in _TEXT_KEYS or (key in _TEXT_OR_LIST_KEYS and value[0] != "[")
        is_text |= key == "reference" and value.lower() not in ("true", "false", "null")
        if is_text or (key == "experiment" and "/" in value):
            value = _quoted(value)
        elif not value.isascii() and "[" not in value:
            value = ",".join(map(_quoted, value.split(",")))
    return key + equals + value


def _quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()
