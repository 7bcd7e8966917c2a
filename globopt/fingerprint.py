"""Hashes of source code, for the compile cache, for users' plug-ins and for the build."""

import ast
import hashlib
import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

# What the layout or the version of Python decides, and not the program.
_IGNORED_FIELDS = {"ctx", "kind", "type_comment", "type_ignores"}


@cache
def fingerprint(*modules: str) -> str:
    """Changes with any byte of the imported `modules`, or of what they import in globopt."""
    files = imported_files(modules, also_within=["globopt"])
    return short_hash(b"".join(source_of(files[module]) for module in sorted(files)))


def imported_files(modules: Collection[str], also_within: Collection[str] = ()) -> dict[str, Path]:
    """The files of these imported modules, and of all that they import, by module.

    Imports are followed within a module's own top-level package, and to the files beside a lone
    one. Libraries are left out.
    """
    followed = {*also_within, *(module.partition(".")[0] for module in modules)}
    neighbours = {path.stem: path for module in modules for path in _files_beside(module)}
    files: dict[str, Path] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        is_followed = module.partition(".")[0] in followed
        path = _source_path(module) if is_followed else neighbours.get(module)
        if path and module not in files:
            files[module] = path
            pending += imports_of(module, path)
    return files


@cache
def source_of(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n") + _device_kernel(path)


@cache
def imports_of(module: str, path: Path) -> list[str]:
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    return imports_in(path.read_bytes(), package)


def imports_in(source: bytes, package: str) -> list[str]:
    names = []
    for node in ast.walk(tree) if (tree := _parsed(source)) else ():
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):  # a relative import in a lone file
                origin = resolve_name("." * node.level + (node.module or ""), package)
                names += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
    return names


@cache
def code_hash(path: Path) -> str:
    """Of one file, without its comments, docstrings and layout. Every Python gives the same."""
    if not (tree := _parsed(path.read_bytes())):
        return short_hash(path.read_bytes())
    return short_hash(" ".join(_tokens(tree)).encode() + _device_kernel(path))


def short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _parsed(source: bytes) -> ast.Module | None:
    """None for an extension module, or for a broken file that is named but never imported."""
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):
        return None


def _device_kernel(path: Path) -> bytes:
    """OpenCL code beside a module is part of it."""
    kernel = path.with_suffix(".cl")
    return kernel.read_bytes().replace(b"\r\n", b"\n") if kernel.exists() else b""


def _tokens(tree: ast.Module) -> Iterator[str]:
    """The tree in prefix order. Empty fields are left out, since each Python adds some."""
    pending: list[Any] = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Constant):
            yield hex(node.value) if type(node.value) is int else ascii(node.value)
        elif isinstance(node, ast.JoinedStr):
            pending.append(_pieces(node))
        elif isinstance(node, ast.AST):
            yield type(node).__name__
            for name, value in sorted(ast.iter_fields(node)):
                if name in _IGNORED_FIELDS or value is None or value == []:
                    continue
                pending += [_pieces(value) if name == "format_spec" else value, f".{name}"]
        elif isinstance(node, list):
            yield "["
            pending += ["]", *(each for each in reversed(node) if not _does_nothing(each))]
        else:
            yield str(node)


def _does_nothing(node: object) -> bool:
    is_a_bare_constant = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_a_bare_constant or isinstance(node, ast.Pass)


def _pieces(text: ast.expr) -> list[ast.expr]:
    """Of an f-string. Pythons differ in how they cut its plain text, so that is joined again."""
    pieces: list[Any] = []
    for piece in text.values if isinstance(text, ast.JoinedStr) else [text]:
        if not isinstance(piece, ast.Constant):
            pieces.append(piece)
        elif pieces and isinstance(pieces[-1], ast.Constant):
            pieces.append(ast.Constant(pieces.pop().value + piece.value))
        elif piece.value:
            pieces.append(piece)
    return pieces


def _files_beside(module: str) -> list[Path]:
    """Of a module that is a lone file, and not an installed one."""
    if "." in module or hasattr(sys.modules[module], "__path__"):
        return []
    path = _source_path(module)
    return list(path.parent.glob("*.py")) if path and "-packages" not in path.parent.name else []


def _source_path(module: str) -> Path | None:
    """Found without importing anything, since some imports are optional or heavy."""
    top, *inner = module.split(".")
    top_module = sys.modules[top]
    if not hasattr(top_module, "__path__"):
        file = getattr(top_module, "__file__", None)
        return Path(file) if file and not inner else None
    return _in_package(tuple(top_module.__path__), *inner)


@cache
def _in_package(folders: tuple[str, ...], *names: str) -> Path | None:
    stems = [Path(folder, *names) for folder in folders]
    candidates = [path for stem in stems for path in (stem / "__init__.py", Path(f"{stem}.py"))]
    return next(filter(Path.is_file, candidates), None)
