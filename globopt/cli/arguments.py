"""The flags and the help. Nothing heavy is imported, so that `--help` is quick."""

import argparse
import shlex
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

import globopt
from globopt.errors import InputError, unknown_name
from globopt.files import shipped_folder
from globopt.works.catalogue import built_in_works

BUILT_IN_CONFIGS = shipped_folder("conf")

_COMMANDS = ["check", "report", "solve", "web"]
_REFERENCE = Path("results", "reference")
_USAGE = """%(prog)s [-m] [KEY=VALUE ...]
       %(prog)s report [results_dir=DIR] [reports_dir=DIR]
       %(prog)s check [-m] [KEY=VALUE ...] [--against DIR]
       %(prog)s solve FORMULA --bounds LOWER:UPPER
       %(prog)s solve MODEL.mps
       %(prog)s web [--port N]"""
_DESCRIPTION = """\
Benchmark parallel global optimisation: solve what is not yet stored, and write a report.
`report` solves nothing, and reports on all that is stored.
`check` solves, and then compares the counts with the reference results.
`solve` takes one formula or one linear program: see solve --help.
`web` serves a page on which to try the solvers and read the reports."""
_EPILOG = """\
config groups:
{groups}

other keys:
  p              trials per iteration, or workers; the p = 1 baseline is added
  budget, seed   trials allowed per problem; the random seed
  problem.count  keep the first few problems of the class
  solver.r, cost.seconds, ...  a group's own options, which `--cfg job` lists
{works}
  scale          of an experiment: quick or full
  hydra/launcher slurm, or joblib for jobs side by side
  wait           false submits to slurm and returns
  results_dir, reports_dir     where runs and reports are written

examples:
  %(prog)s -m solver=agp p=2,4,8
  %(prog)s -m problem=gkls_4_simple,gkls_5_hard problem.count=10 p=2
  %(prog)s -m solver.r=4,5 cost=none
  %(prog)s experiment=barkalov2016"""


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


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. Settings are written KEY=VALUE: see --help.")


def program_name() -> str:
    return "python run.py" if Path(sys.argv[0]).name == "run.py" else "globopt"


def parse(words: Sequence[str]) -> Arguments:
    program = program_name()
    parsed = _parser(program).parse_intermixed_args(words)
    overrides: list[str] = parsed.overrides
    command = None
    if overrides and "=" not in overrides[0] and overrides[0].isalpha():
        command = overrides.pop(0)
        if command not in _COMMANDS:
            raise unknown_name("command", command, _COMMANDS)
        if command in ("solve", "web"):
            raise InputError(f"{command} must be the first word.")
    if parsed.against and command != "check":
        raise InputError("--against is for the check command.")
    return Arguments(
        command=command,
        overrides=overrides,
        multirun=parsed.multirun,
        config_dir=parsed.config_dir,
        config_name=parsed.config_name,
        show_config=parsed.cfg is not None,
        against=parsed.against or (_REFERENCE if command == "check" else None),
        as_typed=f"{program} {shlex.join(words)}".strip(),
    )


def _parser(program: str) -> _Parser:
    works = [*built_in_works(), "all", "or the path of a work's folder"]
    parser = _Parser(
        prog=program,
        usage=_USAGE,
        description=_DESCRIPTION,
        epilog=_EPILOG.format(groups=_groups(), works=_entry("experiment", works)),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("overrides", nargs="*", help=argparse.SUPPRESS)
    add("-m", "--multirun", action="store_true", help="sweep over lists such as p=2,4,8")
    add("-cd", "--config-dir", type=Path, metavar="DIR", help="a folder of your own configs")
    add("-cn", "--config-name", default="config", metavar="NAME", help="the config to start from")
    add("-c", "--cfg", choices=["job"], help="print the config of each run and solve nothing")
    add("--against", type=Path, metavar="DIR", help=f"for check, in place of {_REFERENCE}")
    add("--version", action="version", version=f"globopt {globopt.__version__}")
    return parser


def _groups() -> str:
    groups = sorted({path.parent for path in BUILT_IN_CONFIGS.glob("*/*.yaml")})
    return "\n".join(_entry(g.name, sorted(path.stem for path in g.glob("*.yaml"))) for g in groups)


def _entry(key: str, choices: Sequence[str]) -> str:
    return textwrap.fill(
        ", ".join(choices), 80, initial_indent=f"  {key:<15}", subsequent_indent=" " * 17
    )
