"""How each solver's line looks, and which lines stand out.

A look follows from the name alone, so it is the same in every plot and report.
"""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

Style = dict[str, Any]
"""The arguments of a Matplotlib line."""

REFERENCE_SUFFIX = " (reference)"
MUTED: Style = {"color": "0.72", "linewidth": 0.5}
IDEAL: Style = {"color": "0.45", "linewidth": 0.7}
HOLLOW: Style = {"markerfacecolor": "white", "linestyle": ""}
MODELLED: Style = {"color": "0.2", "marker": "o", **HOLLOW}

# Okabe and Ito's colours for colour-blind readers, without the yellow, which is faint on white.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
_DASHES = ["-", (0, (4, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1))]
_MARKERS = "os^DvPX<>*"
# The first seven are solid, and every seventh has the same colour. New solvers go at the end, so
# that the others keep their looks.
_BUILT_IN = """
    agp hybrid direct nlopt_mlsl direct_l cma_bipop fcmaes_biteopt
    nlopt_crs nested scipy_differential_evolution nlopt_ags cma_lq scipy_direct scipy_dual_annealing
    annealing interval monte_carlo cma_es nlopt_direct genetic diagonal
    optuna_tpe multistep strips ellipsoid alpha highs
""".split()  # noqa: SIM905
_BEST_FEW, _MOST_OWN = 4, 8
_ALL_STAND_OUT_UP_TO = len(COLOURS)

_Look = tuple[int, int, int]


def styles_of(variants: Iterable[str]) -> dict[str, Style]:
    """No two are alike. In the rare clash of two names, the later by alphabet gives way."""
    looks: dict[str, _Look] = {}
    for variant in sorted(set(variants), key=lambda name: (name.endswith(REFERENCE_SUFFIX), name)):
        taken = set(looks.values()) if len(looks) < 150 else set()  # then they run short
        looks[variant] = next(look for look in _looks_for(variant) if look not in taken)
    return {variant: _style(look) for variant, look in looks.items()}


def styles_in_order(names: Iterable[str]) -> dict[str, Style]:
    """For lines that are not solvers, such as values of p or problem classes."""
    return {name: _style(_look_at(place)) for place, name in enumerate(names)}


def is_built_in(variant: str) -> bool:
    return _key(variant).partition(" ")[0] in _BUILT_IN


def standing_out(in_order_of_merit: Sequence[str]) -> list[str]:
    """All of a few variants. Of many, the best and the user's own."""
    variants = list(in_order_of_merit)
    if len(variants) <= _ALL_STAND_OUT_UP_TO:
        return variants
    own = [each for each in variants if not each.endswith(REFERENCE_SUFFIX)]
    if len(own) == len(variants):
        own = [each for each in variants if not is_built_in(each)]
    others = [each for each in variants if each not in own]
    chosen = {*own[:_MOST_OWN], *others[:_BEST_FEW]}
    return [each for each in variants if each in chosen]


def short_name(variant: str) -> str:
    """As in a ranking: `solver=agp solver.r=3` is `agp r=3`."""
    words = sorted(variant.split(" "), key=lambda word: not word.startswith("solver="))
    return " ".join(word.removeprefix("solver=").removeprefix("solver.") for word in words)


def _key(variant: str) -> str:
    return short_name(variant.removesuffix(REFERENCE_SUFFIX)).lower()


def _looks_for(variant: str) -> Iterator[_Look]:
    """Its own look, and then those to fall back on."""
    key = _key(variant)
    if key in _BUILT_IN:
        yield _look_at(_BUILT_IN.index(key))
    # A sum, so that neighbouring values of an option never share a colour.
    text, solver = key.encode(errors="replace"), key.partition(" ")[0]
    colour = sum(text)
    if solver in _BUILT_IN:  # nor that of the solver with its defaults
        colour = _BUILT_IN.index(solver) + 1 + colour % (len(COLOURS) - 1)
    reserved = set(map(_look_at, range(len(COLOURS) * len(_DASHES))))
    for attempt in count():
        dash, marker = divmod(zlib.crc32(text + b" " * attempt), len(_MARKERS))
        look = (colour + attempt // 8) % len(COLOURS), 1 + dash % (len(_DASHES) - 1), marker
        if look not in reserved:
            yield look


def _look_at(place: int) -> _Look:
    return place % len(COLOURS), place // len(COLOURS) % len(_DASHES), place % len(_MARKERS)


def _style(look: _Look) -> Style:
    colour, dash, marker = look
    return {"color": COLOURS[colour], "linestyle": _DASHES[dash], "marker": _MARKERS[marker]}
