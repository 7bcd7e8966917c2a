"""In a sweep over solvers, an option applies to those that have it."""

from collections.abc import Iterator

from globopt.cli.hydra_session import HydraSession, keys_of, plain
from globopt.cli.overrides import Axes, first_of, words_of
from globopt.errors import unknown_name


def without_options(axes: Axes) -> Axes:
    """`+solver.x` and `~solver.x` stay: they change which options there are."""
    return {key: values for key, values in axes.items() if not key.startswith("solver.")}


def split_by_options(session: HydraSession, axes: Axes) -> list[Axes]:
    """Sweeps that together are this one, in which no solver is given an option that it lacks."""
    others = without_options(axes)
    options = [key for key in axes if key not in others]
    if not options or len(axes.get("solver", [])) < 2:
        return [axes]
    parts, known = [], set()
    for solver in axes["solver"]:
        config = session.compose(words_of(first_of(others | {"solver": [solver]})))
        known.update(own := set(keys_of({"solver": plain(config.get("solver"))})))
        kept = {key: axes[key] for key in axes if key in others or _applies(key, own)}
        parts.append(kept | {"solver": [solver]})
    for key in options:
        if not any(key in part for part in parts):
            raise unknown_name("key", key, known)
    return [axes] if all(len(part) == len(axes) for part in parts) else parts


def options_left_out(parts: list[Axes]) -> Iterator[str]:
    for key in dict.fromkeys(key for part in parts for key in part):
        if lacking := [part for part in parts if key not in part]:
            having = [part for part in parts if key in part]
            verb = "runs" if len(lacking) == 1 else "run"
            yield (
                f"{key} applies to {_solvers(having)}. "
                f"{_solvers(lacking)} {verb} without it, having no such option."
            )


def _applies(key: str, own: set[str]) -> bool:
    """Hydra is left to judge what lies within an option, and `solver._target_`."""
    option = key.split(".")[1].partition("[")[0]
    return option.startswith("_") or f"solver.{option}" in own


def _solvers(parts: list[Axes]) -> str:
    return ", ".join(str(part["solver"][0].value()) for part in parts)
