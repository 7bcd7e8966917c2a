"""Hydra's completion for bash, zsh and fish."""

import os
import re
from contextlib import suppress

from hydra._internal.hydra import Hydra
from hydra.plugins.completion_plugin import CompletionPlugin, DefaultCompletionPlugin

from globopt.cli.arguments import Arguments, parse
from globopt.cli.hydra_session import hydra_session
from globopt.cli.overrides import first_of, words_of
from globopt.errors import InputError, unknown_name
from globopt.experiments.catalogue import built_in_experiments


def complete(arguments: Arguments) -> None:
    action, _, shell = " ".join(arguments.overrides).partition("=")
    if action not in ("install", "uninstall", "query"):
        raise InputError("--shell-completion takes install=SHELL or uninstall=SHELL.")
    if action == "query":
        print(("\n" if shell == "fish" else " ").join(_matches(os.environ.get("COMP_LINE", ""))))
        return
    with hydra_session(arguments, lambda unseen: None) as session:
        plugins = Hydra.get_shell_to_plugin_map(session.loader)
        if shell not in plugins:
            raise unknown_name("shell", shell, plugins)
        getattr(plugins[shell][0], action)()


def _matches(line: str) -> list[str]:
    """Hydra's own query would miss the --config-dir, and its parser fails on Python 3.14."""
    words = re.sub(r"^\s*(\S*python[\d.]*\s+)?\S+", "", line).split()
    word = words.pop() if words and not line.endswith(" ") else ""
    key, equals, value = word.rpartition("=")
    if equals and value.startswith((".", "/")):
        return sorted(f"{key}={path}" for path in CompletionPlugin.complete_files(value))
    if key == "experiment":
        return [
            f"{key}={name}" for name in [*built_in_experiments(), "all"] if name.startswith(value)
        ]
    found: list[str] = []
    with suppress(InputError):  # a line that is still being typed may well be wrong
        typed = parse([each for each in words if each not in ("-h", "--help", "--version")])
        with hydra_session(typed, lambda unseen: None) as session:
            before = list(words_of(first_of(session.reader.axes(typed.overrides))))
            plugin = DefaultCompletionPlugin(session.loader)
            found, is_a_choice = plugin._query_config_groups(word, session.name, before)
            if not is_a_choice:
                found += plugin._get_matches(session.compose(before), word)
    return sorted(set(found))
