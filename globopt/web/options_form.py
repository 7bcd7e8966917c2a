"""A form for a solver's options, made from its own settings."""

from typing import Any

import streamlit as st
import yaml

from globopt.errors import InputError
from globopt.report.table import markdown_text
from globopt.settings import Settings

_PER_ROW = 3


def show_error(error: Exception | str) -> None:
    """Messages quote what the user typed, which must stay text."""
    st.error(markdown_text(str(error)).replace(":", r"\:"))


def options_form(settings: type[Settings], key: str, names: list[str]) -> dict[str, Any] | None:
    """The options that differ from their defaults, or None if any is invalid."""
    options, is_valid = {}, True
    schemas = settings.model_json_schema()["properties"]
    for start in range(0, len(names), _PER_ROW):
        for name, column in zip(names[start:], st.columns(_PER_ROW), strict=False):
            field = settings.option_fields()[name]
            with column:
                value = _widget(name, schemas[name], f"{key}-{name}")
            try:
                value = settings.checked({name: value}).model_dump(by_alias=True)[name]
            except InputError as error:
                show_error(error)  # just under its row
                is_valid = False
            if value != field.default:
                options[name] = value
    return options if is_valid else None


def _widget(name: str, schema: dict[str, Any], key: str) -> Any:
    default, about = schema.get("default"), {"key": key, "help": schema.get("description")}
    if schema.get("type") == "boolean":
        return st.checkbox(name, bool(default), **about)
    if "enum" in schema:
        return st.selectbox(name, schema["enum"], schema["enum"].index(default), **about)
    # Text and not a number field, which would hide a mistake and could not be left empty.
    shown = "" if default in (None, []) else str(default)
    text = st.text_input(name, shown, max_chars=200, placeholder="default", **about).strip()
    try:
        return yaml.safe_load(text) if text else default
    except (yaml.YAMLError, ValueError):
        return text
