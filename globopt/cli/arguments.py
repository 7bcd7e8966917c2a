"""The flags and the help. Nothing heavy is imported, so that `--help` is quick."""

import argparse
import shlex
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NoReturn, Self

import globopt
from globopt.cli.choices import listed_choices
from globopt.errors import InputError, unknown_name
from globopt.experiments.catalogue import built_in_experiments
from globopt.files import shipped_folder

BUILT_IN_CONFIGS = shipped_folder("conf")

_COMMANDS = ["check", "export", "import", "report", "solve", "web"]
_OPERANDS = {"export": ["coco|ioh", "FOLDER"], "import": ["FOLDER"]}
_INFO = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]
_REFERENCE = Path("results", "reference")
_USAGE = """%(prog)s [-m] [--force] [KEY=VALUE ...]
       %(prog)s report [solver=A,B] [problem=A,B] [reference=true] [results_dir=DIR]
       %(prog)s check [-m] [KEY=VALUE ...] [--against DIR]
       %(prog)s export coco|ioh FOLDER [results_dir=DIR] [solver=NAME] [problem=NAME]
       %(prog)s import FOLDER [results_dir=DIR] [name=NAME] [--force]
       %(prog)s solve FORMULA --bounds LOWER:UPPER
       %(prog)s solve MODEL.mps
       %(prog)s web [--port N]"""
_DESCRIPTION = """\
Benchmark parallel global optimisation: solve what is not yet stored, and write a report.
`report` solves nothing, and reports on all that is stored, or on some solvers and problems.
`check` solves, and then compares the counts with the reference results.
`export` and `import` write and read the files of COCO and IOHprofiler.
`solve` takes one formula or one linear program: see solve --help.
`web` serves a page on which to try the solvers and read the reports."""
_KEYS = """\
other keys:
  p              trials per iteration, or workers; the p = 1 baseline is added
  budget, seed   trials allowed per problem; the random seed
  problem.count  keep the first few problems of the class
  solver.r, cost.seconds, ...  a group's own options, which `--cfg job` lists
  reference      true ranks against globopt's own runs; or name a results folder
{experiments}
  scale          of an experiment: quick or full
  hydra/launcher slurm, or joblib for jobs side by side
  wait           false submits to slurm and returns
  results_dir, reports_dir     where runs and reports are written

examples:
  {program} -m solver=agp p=2,4,8
  {program} -m problem=gkls_4_simple,gkls_5_hard problem.count=10 p=2
  {program} -m solver.r=4,5 cost=none
  {program} experiment=barkalov2016"""


@dataclass(frozen=True)
class Arguments:
    command: str | None
    overrides: list[str]
    multirun: bool
    config_dir: Path | None
    config_name: str
    show_config: bool
    against: Path | None
    """The folder that `check` compares with."""
    as_typed: str
    force: bool = False
    cfg: str = "job"
    """Which part `show_config` shows. This and the next four are Hydra's flags."""
    resolve: bool = False
    package: str | None = None
    info: str | None = None
    completes: bool = False
    help: str | None = None
    """The key of Hydra's that holds the help asked for: `help` or `hydra_help`."""
    operands: list[str] = field(default_factory=list)
    """The words of `export` or `import` that are no settings."""
    started_in: Path = field(default_factory=Path.cwd)
    own_configs: dict[str, str] = field(default_factory=dict)
    """The text of further config files by their paths, for the objects given to `benchmark`."""

    def anchored(self) -> Self:
        """With paths that still hold now that the working folder may have changed."""
        if Path.cwd() == self.started_in:
            return self
        config_dir, against = (
            path and self.started_in / path.expanduser() for path in (self.config_dir, self.against)
        )
        return replace(self, config_dir=config_dir, against=against)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. Settings are written KEY=VALUE: see --help.")


def program_name() -> str:
    return "python run.py" if Path(sys.argv[0]).name == "run.py" else "globopt"


def parse(words: Sequence[str]) -> Arguments:
    parser = main_parser()
    parsed, unknown = parser.parse_known_intermixed_args(words)
    overrides: list[str] = parsed.overrides
    # Only these can give the help a template of the user's own, which takes Hydra to find.
    has_keys = parsed.config_name != "config" or any("hydra" in word for word in overrides)
    if parsed.help == "help" and not has_keys:
        print(help_text(parsed.config_dir), end="")
        parser.exit()
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    command = None
    if overrides and "=" not in overrides[0] and overrides[0].isalpha():
        command = overrides.pop(0)
        if command not in _COMMANDS:
            raise unknown_name("command", command, _COMMANDS)
        if command in ("solve", "web"):
            raise InputError(f"{command} must be the first word.")
    _check_flags(parsed, command)
    operands = _take_operands(overrides, command) if command in _OPERANDS else []
    return Arguments(
        command=command,
        overrides=overrides,
        multirun=parsed.multirun,
        config_dir=parsed.config_dir,
        config_name=parsed.config_name,
        show_config=parsed.cfg is not None,
        against=parsed.against or (_REFERENCE if command == "check" else None),
        # Reports give it as the way to regenerate them, which needs no new results.
        as_typed=f"{program_name()} {shlex.join(w for w in words if w != '--force')}".strip(),
        force=parsed.force,
        cfg=parsed.cfg or "job",
        resolve=parsed.resolve,
        package=parsed.package,
        info=parsed.info,
        completes=parsed.shell_completion,
        help=parsed.help,
        operands=operands,
    )


def _take_operands(words: list[str], command: str) -> list[str]:
    """They may stand among the settings. A folder with `=` in its name is written ./a=b."""
    operands = [word for word in words if "=" not in word.partition("/")[0]]
    if len(operands) != len(_OPERANDS[command]) or not all(operands):
        raise InputError(f"Write {command} {' '.join(_OPERANDS[command])}, and any KEY=VALUE.")
    words[:] = [word for word in words if word not in operands]
    return operands


def _check_flags(parsed: argparse.Namespace, command: str | None) -> None:
    if parsed.against and command != "check":
        raise InputError("--against is for the check command.")
    if parsed.force and command == "report":
        raise InputError("report solves nothing: give --force to the sweep or the experiment.")
    if parsed.force and command == "export":
        raise InputError("export replaces nothing: remove the old folder, or name another.")
    if parsed.resolve and not (parsed.cfg or parsed.help):
        raise InputError("--resolve goes with --cfg, as in --cfg all --resolve.")
    if parsed.package is not None and not parsed.cfg:
        raise InputError("-p and --package go with --cfg. For trials per iteration, write p=N.")
    if parsed.run and parsed.multirun:
        raise InputError("Give --run or --multirun, not both.")
    if sum(map(bool, (parsed.cfg, parsed.info, parsed.shell_completion))) > 1:
        raise InputError("Give only one of --cfg, --info and --shell-completion.")


def help_text(config_dir: Path | None) -> str:
    folders = [BUILT_IN_CONFIGS, *([config_dir.expanduser()] if config_dir else [])]
    if not folders[-1].is_dir():
        raise InputError(f"There is no folder {config_dir}: check --config-dir.")
    experiments = _entry("experiment", [*built_in_experiments(), "all", "or the path of a folder"])
    keys = _KEYS.format(experiments=experiments, program=program_name())
    return f"{main_parser().format_help()}\n{listed_choices(folders)}\n{keys}\n"


def main_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=program_name(),
        usage=_USAGE,
        description=_DESCRIPTION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=False,
        allow_abbrev=False,
    )
    add, switch = parser.add_argument, partial(parser.add_argument, action="store_true")
    helping = partial(add, action="store_const", dest="help")
    add("overrides", nargs="*", metavar="KEY=VALUE", help="a choice in a group, or another key")
    helping("-h", "--help", const="help", help="show this, with the choices in a --config-dir")
    helping("--hydra-help", const="hydra_help", help="show Hydra's own groups")
    switch("-m", "--multirun", help="sweep over lists such as p=2,4,8")
    switch("-r", "--run", help="make one run, which is the default")
    switch("--force", help="compute stored results again, and replace them")
    folder = "-cd", "--config-dir", "-cp", "--config-path"
    add(*folder, type=Path, metavar="DIR", help="a folder of your own configs")
    add("-cn", "--config-name", default="config", metavar="NAME", help="the config to start from")
    add("-c", "--cfg", choices=["job", "hydra", "all"], help="print the config and solve nothing")
    switch("--resolve", help="with --cfg, fill in each ${...}, as --cfg job always does")
    add("-p", "--package", metavar="KEY", help="with --cfg, print this part alone")
    shown = f"print how the config is composed: {', '.join(_INFO)}"
    add("-i", "--info", nargs="?", const="all", choices=_INFO, metavar="PART", help=shown)
    switch("-sc", "--shell-completion", help="with install=bash, zsh or fish, print its script")
    add("--against", type=Path, metavar="DIR", help=f"for check, in place of {_REFERENCE}")
    add("--version", action="version", version=f"globopt {globopt.__version__}")
    return parser


def _entry(key: str, choices: Sequence[str]) -> str:
    return textwrap.fill(
        ", ".join(choices), 80, initial_indent=f"  {key:<15}", subsequent_indent=" " * 17
    )
