"""Reuse the runs of release 0.1.0, which are named by a hash of source files and not by revisions.

Revision 1 is what that release did. So its run is reused if all that the run uses is still at
revision 1, and if the release's sources with the user's files as they are now give the stored hash.
The run is then copied under its new name. The original stays, for its manifests and that release.

The archive beside this file is that release's code, from `git archive 16dc171`. It is only hashed.
"""

import tarfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from globopt.fingerprint import imported_files, imports_in, imports_of, short_hash, source_of
from globopt.revisions import LIBRARY, USER_MODULE
from globopt.runner.naming import user_modules
from globopt.runner.plan import Job
from globopt.runner.request import Request
from globopt.settings import Versioned, is_built_in
from globopt.store.folder import ResultsFolder
from globopt.store.later_options import LATER_OPTIONS
from globopt.store.records import Shard, digest

_COMMIT = "16dc171"
_ARCHIVE = Path(__file__).with_name("release_0_1_0.tar.gz")
_MODULES_OF_PROBLEMS = {"gkls": "gkls_generator.classes", "lp": "linear", "formula": "typed"}


def copy_reusable_runs(jobs: Sequence[Job], stored: Sequence[Shard], folder: ResultsFolder) -> int:
    """Returns the number of files copied.

    A run comes with those that differ in p, the seed or the machine, so that they still pair up.
    """
    originals = [shard for shard in stored if shard.run.revisions is None]
    if not originals:
        return 0
    job_of = {_family(as_released(job, job.run.baseline_settings)): job for job in jobs}
    copied = {(shard.copy_of, *_finished(shard)) for shard in stored}
    count = 0
    for shard in originals:
        job = job_of.get(_family(shard.run.baseline_settings))
        if job and (shard.run.id, *_finished(shard)) not in copied and not obstacle(job, shard):
            run = replace(
                shard.run,
                settings=job.run.settings | shard.run.settings,
                code=job.run.code,
                revisions=job.run.revisions,
                distinct_problems=job.run.distinct_problems,
            )
            folder.save(replace(shard, run=run, copy_of=shard.run.id))
            count += 1
    return count


def as_released(job: Job, settings: dict[str, Any]) -> dict[str, Any]:
    """Without the options that the release lacked, where the user has left them alone.

    A run names them all the same in a user's subclass, and where the default is a new behaviour.
    """
    kept = dict(settings)
    for key in LATER_OPTIONS.keys() & settings.keys():
        group, _, option = key.partition(".")
        field = job.request.parts[group].option_fields().get(option)
        if field and field.default == settings[key]:
            del kept[key]
    return kept


def obstacle(job: Job, shard: Shard) -> str | None:
    """Why a job cannot reuse a run that has its settings and no revisions, if it cannot."""
    revisions, settings = job.run.revisions or {}, shard.run.settings
    if job.request.definitions:
        return "the stored run does not show what code was given"
    if raised := [
        name for name, value in revisions.items() if isinstance(value, int) and value > 1
    ]:
        return f"since release 0.1.0 there is a new revision of {' and '.join(raised)}"
    for key in job.run.settings.keys() - settings.keys():
        if key in LATER_OPTIONS and job.run.settings[key] != LATER_OPTIONS[key].default:
            return f"the default of {key} changed after release 0.1.0"
    versions = shard.provenance.packages | {"ioh": settings.get("problem.version")}
    for name, version in revisions.items():
        if name.startswith(LIBRARY) and versions.get(name.removeprefix(LIBRARY)) != version:
            return f"the stored run does not show that it used {name} {version}"
    theirs = [name.removeprefix(USER_MODULE) for name in revisions if name.startswith(USER_MODULE)]
    hashed, fingerprint = _fingerprint(_modules_of(job.request))
    if fingerprint != shard.run.code or not hashed.issuperset(theirs):
        if not theirs:
            return "the stored run has no revisions, and is not from the code of release 0.1.0"
        files = " or ".join(f"{module.replace('.', '/')}.py" for module in theirs)
        return (
            "the stored run has only a hash of source files, comments included: "
            f"either {files} has been edited since, or it is not from release 0.1.0"
        )
    # The hash left out the solver within a strip, so only the commit can vouch for that.
    commit = shard.provenance.commit or _COMMIT
    if "solver.inner" in settings and (not commit.startswith(_COMMIT) or "dirty" in commit):
        return f"the stored run is from {commit}, and does not show its inner solver's code"
    return None


def _family(baseline_settings: dict[str, Any]) -> str:
    return digest(baseline_settings | {"seed": None})


def _finished(shard: Shard) -> list[str]:
    return [record.finished for record in shard.records]


def _modules_of(request: Request) -> tuple[str, ...]:
    """Those that the release began its hash with."""
    modules = ["globopt.engine.solve"]
    for group, part in request.parts.items():
        if is_built_in(type(part)):
            modules.append(_released_module(group, part.name, part))
        modules += user_modules(part)[:1]
    return tuple(modules)


def _released_module(group: str, name: str, part: Versioned) -> str:
    if group in ("cost", "target"):
        return {"cost": "globopt.backends.costs", "target": "globopt.problems.targets"}[group]
    family = name.partition("_")[0]
    stems = [f"{name}.{group}", name, _MODULES_OF_PROBLEMS.get(family, family)]
    modules = [f"globopt.{group}s.{stem}" for stem in (["plug_in"] if part.user_code() else stems)]
    return next((module for module in modules if module in _released_files()), modules[-1])


@cache
def _fingerprint(modules: tuple[str, ...]) -> tuple[set[str], str]:
    """The modules that the release would hash, and its hash of them."""
    own = imported_files([name for name in modules if not name.startswith("globopt.")])
    sources = {module: source_of(path) for module, path in own.items()}
    pending = [*modules, *(name for each in own.items() for name in imports_of(*each))]
    while pending:
        if (module := pending.pop()) in _released_files() and module not in sources:
            sources[module], imports = _released(module)
            pending += imports
    return set(sources), short_hash(b"".join(sources[module] for module in sorted(sources)))


@cache
def _released(module: str) -> tuple[bytes, Iterable[str]]:
    """Its source with any device kernel, and its imports, which are all absolute."""
    source, *kernel = _released_files()[module]
    return source + b"".join(kernel), imports_in(source, package="")


@cache
def _released_files() -> dict[str, list[bytes]]:
    """For each module, its source and then any device kernel."""
    files: dict[str, list[bytes]] = {}
    with tarfile.open(_ARCHIVE) as archive:
        for member in archive:
            if content := archive.extractfile(member):
                stem, _, suffix = member.name.rpartition(".")
                own = files.setdefault(stem.removesuffix("/__init__").replace("/", "."), [])
                own.insert(0 if suffix == "py" else 1, content.read())
    return files
