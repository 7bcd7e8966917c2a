"""The entry point: pick the command, and turn what goes wrong into a line and an exit status."""

import atexit
import errno
import gc
import io
import signal
import sys
from bdb import BdbQuit
from collections.abc import Callable, Sequence
from functools import partial

from globopt.backends.mpi.environment import launched_ranks
from globopt.cli.arguments import Arguments, parse, program_name
from globopt.cli.signals import Interruptions
from globopt.cli.solve_arguments import parse_solve
from globopt.errors import InputError, WorkerDiedError
from globopt.tracebacks import described, is_raised_by_the_user, offer_of_more, print_on_request

_FAILED, _BAD_INPUT = 1, 2
_RESUME = " Finished work is stored, and the same command resumes it."


def main(words: Sequence[str] | None = None) -> int:
    # The libraries make a million lasting objects. Searching them for garbage, as they load and
    # again at exit, takes a quarter of a repeated command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a batch job's locale may be ASCII
    words = list(sys.argv[1:] if words is None else words)
    resume = "" if words[:1] in (["solve"], ["web"], ["export"], ["import"]) else _RESUME
    resume = resume.replace("command", "command without --force") if "--force" in words else resume
    command = partial(_with_plain_errors, partial(_dispatch, words), resume)
    if launched_ranks() > 1 and {"--version", "--help", "-h"}.isdisjoint(words):
        return _with_plain_errors(partial(_on_rank_zero, command), resume)
    return command()


def _on_rank_zero(command: Callable[[], int]) -> int:
    """Under mpiexec the other ranks only make trials, so only rank 0 writes."""
    from globopt.backends.mpi.world import world

    return world().run(command)


def _with_plain_errors(command: Callable[[], int], resume: str) -> int:
    with Interruptions() as interruptions:
        try:
            return command()
        except BaseException as error:
            # Whatever was raised: a library may have wrapped the interruption in its own error.
            if number := interruptions.received:
                return _say(f"Stopped by {signal.Signals(number).name}.{resume}", 128 + number)
            if isinstance(error, InputError | WorkerDiedError | OSError):
                print_on_request(error)
            if isinstance(error, InputError):
                return _say(f"Error: {error}{offer_of_more(str(error))}", _BAD_INPUT)
            if isinstance(error, SystemExit) and is_raised_by_the_user(error):
                return _say(f"Error: your code ended the command. {described(error)}", _FAILED)
            if isinstance(error, BdbQuit):
                return _say(f"Stopped in the debugger.{resume}", _FAILED)
            if isinstance(error, WorkerDiedError):
                return _say(f"Error: {error}", _FAILED)
            if isinstance(error, OSError):
                is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
                return _say(f"Error: {error}.{' Free some space.' * is_full}{resume}", _FAILED)
            raise


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["solve"]:
        request = parse_solve(program_name(), words[1:])
        from globopt.cli.solve_file import solve_file
        from globopt.cli.solve_formula import solve_formula

        return 0 if (solve_file if request.names_a_file else solve_formula)(request) else _FAILED
    if words[:1] == ["web"]:
        from globopt.cli.web_server import serve

        serve(program_name(), words[1:])
    arguments = parse(words)
    if arguments.completes:
        from globopt.cli.completion import complete

        complete(arguments)
    elif arguments.show_config or arguments.info or arguments.help:
        from globopt.cli.inspection import show

        show(arguments)
    elif arguments.command == "report":
        from globopt.cli.reporting import report_all

        report_all(arguments)
    elif arguments.command in ("export", "import"):
        from globopt.cli.exchange import export_runs, import_runs

        (export_runs if arguments.command == "export" else import_runs)(arguments)
    elif not _solve(arguments):
        return _FAILED
    return 0


def _solve(arguments: Arguments) -> bool:
    from globopt.cli import terminal
    from globopt.cli.compose import sweep_of

    sweep = sweep_of(arguments, terminal.notify)
    with sweep.job.entered(terminal.notify):
        # Only now, since NumPy and Numba read their variables as they load.
        from globopt.cli.solving import solve_and_report

        return solve_and_report(arguments.anchored(), sweep)


def _say(message: str, status: int) -> int:
    print(message, file=sys.stderr)
    return status
