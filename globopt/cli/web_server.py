"""The `web` command: hand this process over to Streamlit."""

import argparse
import os
import socket
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from globopt.errors import InputError

_PAGE = Path(__file__).parents[1] / "web" / "app.py"
_OPTIONS = {
    "browser.gatherUsageStats": "false",
    "server.headless": "true",  # or it would ask for an email address
    "server.fileWatcherType": "none",
    "client.toolbarMode": "minimal",
    "client.showErrorLinks": "false",
    "runner.magicEnabled": "false",
    "logger.hideWelcomeMessage": "true",  # on an open address it would look up the public one
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}: see web --help.")


def serve(program: str, words: Sequence[str]) -> NoReturn:
    parser = _Parser(prog=f"{program} web", description="Try the solvers in a browser.")
    parser.add_argument("folders", nargs="*", metavar="results_dir=DIR reports_dir=DIR")
    parser.add_argument("--port", type=int, default=8501, help="(8501)")
    parser.add_argument("--host", default="127.0.0.1", help="the page has no login (127.0.0.1)")
    parsed = parser.parse_intermixed_args(words)
    folders = {"results_dir": "results", "reports_dir": "reports"}
    for word in parsed.folders:
        key, _, folder = word.partition("=")
        if key not in folders or not folder:
            raise InputError(f"web takes results_dir=DIR and reports_dir=DIR, not {word}.")
        folders[key] = str(Path(folder).expanduser())
    if not find_spec("streamlit"):
        raise InputError('The web page needs Streamlit: in the checkout, pip install ".[web]".')
    _check_address(parsed.host, parsed.port)

    options = _OPTIONS | {"server.address": parsed.host, "server.port": parsed.port}
    flags = [f"--{key}={value}" for key, value in options.items()]
    host = f"[{parsed.host}]" if ":" in parsed.host else parsed.host
    print(f"Open http://{host}:{parsed.port} in a moment. Ctrl-C ends it.", flush=True)
    command = [sys.executable, "-m", "streamlit", "run", *flags, str(_PAGE), "--", program]
    search_path = os.pathsep.join(filter(None, [str(_PAGE.parents[2]), os.getenv("PYTHONPATH")]))
    os.execve(
        sys.executable, [*command, *folders.values()], os.environ | {"PYTHONPATH": search_path}
    )


def _check_address(host: str, port: int) -> None:
    if not host or not 0 < port < 2**16:
        raise InputError("--host needs an address, and --port a number from 1 to 65535.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {host}:{port} ({cause}): set --port or --host."
        ) from None
