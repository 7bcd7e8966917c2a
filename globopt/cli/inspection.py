"""Hydra's flags that show a config, or how it came about, and solve nothing."""

import io
from contextlib import redirect_stdout
from typing import Any

import yaml
from hydra.core.global_hydra import GlobalHydra
from omegaconf import OmegaConf

from globopt.cli import terminal
from globopt.cli.arguments import BUILT_IN_CONFIGS, Arguments, help_text, main_parser
from globopt.cli.compose import CHOICES, LAUNCHER, sweep_of
from globopt.cli.hydra_job import HydraJob, logging_restored
from globopt.cli.hydra_keys import changed_keys
from globopt.cli.hydra_session import HydraSession, as_hydra_config, hydra_session
from globopt.cli.overrides import first_of, words_of
from globopt.cli.solver_options import split_by_options
from globopt.errors import InputError


def show(arguments: Arguments) -> None:
    if arguments.show_config and arguments.cfg == "job":
        sweep = sweep_of(arguments, terminal.notify)
        for notice in sweep.notices:
            terminal.notify(notice)
        runs = [{k: v for k, v in c.items() if k not in (CHOICES, LAUNCHER)} for c in sweep.configs]
        print("---\n".join(_as_yaml(run, arguments.package) for run in runs), end="")
        return
    with hydra_session(arguments, terminal.notify) as session:
        text = _of_the_first_run(session, arguments)
    print(text, end="")


def _of_the_first_run(session: HydraSession, arguments: Arguments) -> str:
    axes = split_by_options(session, session.reader.axes(arguments.overrides))[0]
    words = list(words_of(first_of(axes)))
    config, hydra = session.compose(words), GlobalHydra.instance().hydra
    assert hydra is not None
    if arguments.info:
        with logging_restored(), redirect_stdout(io.StringIO()) as printed:
            hydra.show_info(arguments.info, session.name, words)
        return _with_real_folders(printed.getvalue(), session, arguments)

    changed = changed_keys(config)
    job = HydraJob(session.compose(words), changed, is_sweep=arguments.multirun)
    config.hydra.runtime.output_dir = job.pinned["runtime.output_dir"]
    with as_hydra_config(config):
        if arguments.help == "help" and not any(key.startswith("help.") for key in changed):
            return help_text(arguments.config_dir)
        if arguments.help:
            own = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
            template = config.hydra[arguments.help]
            return hydra.get_help(template, own, main_parser(), arguments.resolve) + "\n"
        whole = yaml.safe_load(OmegaConf.to_yaml(config, resolve=arguments.resolve))
    if arguments.cfg == "hydra":
        whole = {"hydra": {k: v for k, v in whole["hydra"].items() if not k.endswith("help")}}
    return _as_yaml(whole, arguments.package)


def _as_yaml(config: Any, package: str | None) -> str:
    header = ""
    if package not in (None, "_global_"):
        header = f"# @package {package}\n"
        for key in str(package).split("."):
            if not isinstance(config, dict) or key not in config:
                raise InputError(f"The config has no {package}: leave out --package to see it all.")
            config = config[key]
    text: str = yaml.safe_dump(config, sort_keys=False, allow_unicode=True)
    return header + text if isinstance(config, dict | list) else text.removesuffix("...\n")


def _with_real_folders(text: str, session: HydraSession, arguments: Arguments) -> str:
    if str(session.folder) not in text:
        return text
    own = f", with those of {arguments.config_dir} laid over them" * bool(arguments.config_dir)
    return f"{text}{session.folder} held copies of the configs in {BUILT_IN_CONFIGS}{own}.\n"
