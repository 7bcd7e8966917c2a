"""The version of a piece of code: a hash of its source and of all that it imports.

It names stored runs and compile caches, so that neither outlives an edit. Imports are followed
within globopt, within the module's own top-level package, and to the files beside a user's script.
Libraries are left out.
"""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path


@cache
def fingerprint(*modules: str) -> str:
    """Twelve hexadecimal digits that change whenever the imported `modules` could behave anew."""
    followed = {"globopt", *(module.partition(".")[0] for module in modules)}
    neighbours = {path.stem: path for module in modules for path in _files_beside(module)}
    sources: dict[str, bytes] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        is_followed = module.partition(".")[0] in followed
        path = _source_path(module) if is_followed else neighbours.get(module)
        if path and module not in sources:
            sources[module], imports = _read(module, path)
            pending += imports
    digest = hashlib.sha256()
    for module in sorted(sources):
        digest.update(sources[module])
    return digest.hexdigest()[:12]


def _files_beside(module: str) -> list[Path]:
    """Of a module that is a lone file, and not an installed one."""
    if "." in module or hasattr(sys.modules[module], "__path__"):
        return []
    path = _source_path(module)
    return list(path.parent.glob("*.py")) if path and "-packages" not in path.parent.name else []


@cache
def _source_path(module: str) -> Path | None:
    """Found without importing anything, since some imports are optional or heavy."""
    top, *inner = module.split(".")
    top_module = sys.modules[top]
    if not hasattr(top_module, "__path__"):
        file = getattr(top_module, "__file__", None)
        return Path(file) if file and not inner else None
    stems = [Path(folder, *inner) for folder in top_module.__path__]
    candidates = [path for stem in stems for path in (stem / "__init__.py", Path(f"{stem}.py"))]
    return next(filter(Path.is_file, candidates), None)


@cache
def _read(module: str, path: Path) -> tuple[bytes, list[str]]:
    source = path.read_bytes().replace(b"\r\n", b"\n")
    # A device kernel beside a module is part of it.
    kernel = path.with_suffix(".cl")
    beside = kernel.read_bytes().replace(b"\r\n", b"\n") if kernel.exists() else b""
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    return source + beside, list(_imports(ast.parse(source), package))


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield origin
            yield from (f"{origin}.{alias.name}" for alias in node.names)
