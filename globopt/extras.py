"""Packages that are installed only with an extra."""

from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec

from globopt.errors import UnsuitableError


def require(module: str, user: str, extra: str) -> None:
    package = module.partition(".")[0]
    if not find_spec(package):
        raise UnsuitableError(
            f'{user} needs the package {package}: in the checkout, pip install ".[{extra}]".'
        )


@cache
def version_of(module: str) -> str | None:
    try:
        return version(module.partition(".")[0])
    except PackageNotFoundError:
        return None
