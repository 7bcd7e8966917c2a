"""The flags and the help of `solve`."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import yaml

from globopt.errors import InputError

_USAGE = "%(prog)s FORMULA --bounds LOWER:UPPER [flags] [OPTION=VALUE ...]\n"
_USAGE += "       %(prog)s FILE [flags] [OPTION=VALUE ...]"
_DESCRIPTION = "Minimise a formula, or solve the linear program in an MPS or LP file."
_EPILOG = """\
OPTION=VALUE sets an option of the method, such as r=3 or eps=0.001.

examples:
  %(prog)s "sin(x+y) + (x-y)^2" --bounds -5:5
  %(prog)s "x*exp(-x^2 - y^2)" --bounds x=-2:2,y=0:pi --maximize --plot
  %(prog)s "x1^2 + abs(x2)" --bounds -1:2 --method diagonal -p 2 eps=1e-10
  %(prog)s model.mps --precision 256 cuts=deep"""
_PASSED_ON = ("method", "p", "backend", "budget", "seed", "eps", "precision", "tol")


@dataclass(frozen=True)
class SolveArguments:
    subject: str
    bounds: str | None
    options: dict[str, Any]
    """For `minimize`."""
    refine: bool
    maximize: bool
    as_json: bool
    plot: Path | None

    @property
    def names_a_file(self) -> bool:
        """A formula always has bounds, so a file with any other suffix is known by their lack."""
        has_suffix = self.subject.lower().removesuffix(".gz").endswith((".mps", ".lp"))
        return has_suffix or (self.bounds is None and os.path.isfile(self.subject))  # noqa: PTH113


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}: see solve --help.")


def parse_solve(program: str, words: Sequence[str]) -> SolveArguments:
    flags, plain, ranges = _split_words(words)
    parsed: Any = _parser(program).parse_args(flags)
    if not plain:
        raise InputError(
            'solve needs a formula or a file, as in: solve "x^2 + sin(3x)" --bounds -5:5'
        )
    options = {key: getattr(parsed, key) for key in _PASSED_ON if getattr(parsed, key) is not None}
    for word in plain[1:]:
        key, equals, value = word.partition("=")
        if not (equals and key.isidentifier()):
            raise InputError(f"Cannot read {word!r}. Put the whole formula in quotes.")
        options["method" if key == "solver" else key] = value
    return SolveArguments(
        subject=plain[0],
        bounds=" ".join(ranges) if ranges else parsed.bounds,
        options={key: _value_of(key, text) for key, text in options.items()},
        refine=parsed.refine,
        maximize=parsed.maximize,
        as_json=parsed.json,
        plot=parsed.plot,
    )


def _value_of(key: str, text: str) -> Any:
    """As it would be read in a config."""
    if key in ("fun", "bounds", "callback"):
        raise InputError(f"{key} is no option of a method: see solve --help.")
    for read in (int, float, yaml.safe_load):
        try:
            return read(text)
        except (ValueError, yaml.YAMLError):
            continue
    return text


def _split_words(words: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    """The flags with their values, the other words, and the ranges.

    argparse would take both the formula -x^2 and the range -5:5 for flags.
    """
    flags: list[str] = []
    plain: list[str] = []
    ranges: list[str] = []
    last_flag, is_first_after = "", False
    for word in words:
        if word.startswith("--bounds="):
            last_flag, word = word.split("=", 1)
            is_first_after = True
        is_flag = word in ("-h", "-p") or (word[:2] == "--" and word[2:3].isalpha())
        takes_it = is_first_after and last_flag.lstrip("-") in _PASSED_ON
        if is_flag:
            last_flag = word
            flags += [word] * (word != "--bounds")
        elif last_flag == "--bounds" and (is_first_after or ":" in word):
            ranges.append(word)
        elif takes_it or (is_first_after and last_flag == "--plot" and _is_a_file_name(word)):
            flags[-1] += f"={word}"
        elif word != "--":
            plain.append(word)
        is_first_after = is_flag
    return flags, plain, ranges


def _is_a_file_name(word: str) -> bool:
    return Path(word).suffix[1:].isalpha()


def _parser(program: str) -> _Parser:
    parser = _Parser(
        prog=f"{program} solve",
        usage=_USAGE,
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--bounds", metavar="RANGES", help="-5:5 for all variables, or x=-5:5,y=0:pi")
    add("--maximize", action="store_true", help="find the maximum")
    add("--method", metavar="NAME", help="a solver; the default suits the problem")
    add("-p", "--p", metavar="N", help="trials at once, or workers (1)")
    add("--backend", metavar="NAME", help="where they run (threads)")
    add("--budget", metavar="N", help="the most trials (1000000, or more for a large program)")
    add("--seed", metavar="N", help="for methods that draw random numbers (0)")
    add("--eps", metavar="E", help="the method's accuracy, for a formula")
    add("--tol", metavar="T", help="the relative gap to stop at, for a file")
    add("--precision", metavar="BITS", help="of the arithmetic, for a file (53)")
    refining: Any = {"action": argparse.BooleanOptionalAction, "default": True}
    add("--refine", **refining, help="end with a local search from the best point (yes)")
    add("--json", action="store_true", help="print the result as JSON")
    plotting: Any = {"nargs": "?", "type": Path, "const": Path("solve.png"), "metavar": "FILE"}
    add("--plot", **plotting, help="draw one or two variables to a PNG, PDF or SVG (solve.png)")
    return parser
