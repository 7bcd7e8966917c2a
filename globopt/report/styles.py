"""How each solver's line looks, and which lines stand out.

Colour and marker say the solver, and where a plot has several p, the dashes say p. A look follows
from the name, but for a colour that another solver has. A report's *cast* is the solvers that get
their colours first, and so keep them in all its plots.
"""

import re
import zlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, islice
from typing import Any

from matplotlib.colors import to_hex, to_rgb

from globopt.analysis.variants import natural_order

Style = dict[str, Any]
"""The arguments of a Matplotlib line."""

REFERENCE_SUFFIX, MODELLED_SUFFIX = " (reference)", ", modelled"
MUTED: Style = {"color": "0.72", "linewidth": 0.5}
IDEAL: Style = {"color": "0.45", "linewidth": 0.7}
HOLLOW: Style = {"markerfacecolor": "white", "linestyle": ""}
MODELLED: Style = {"color": "0.2", "marker": "o", **HOLLOW}

# Okabe and Ito's colours for colour-blind readers, without the yellow, which is faint on white.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
_DASHES = ["-", (0, (4, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1))]
_DASHES_OF_P = ["-", (0, (3, 1.5)), (0, (1, 1)), (0, (4, 1, 1, 1)), (0, (7, 1.5)), (0, (1, 2.5))]
_IMPORTED_PREFIXES = ("coco:", "ioh:")
_P = re.compile(r" p=\d+$")
_MARKERS = "os^DvPX<>*"
# The first seven are solid, and every seventh has the same colour. New solvers go at the end, so
# that the others keep their looks.
_BUILT_IN = """
    agp hybrid direct nlopt_mlsl direct_l cma_bipop fcmaes_biteopt
    nlopt_crs nested scipy_differential_evolution nlopt_ags cma_lq scipy_direct scipy_dual_annealing
    annealing interval monte_carlo cma_es nlopt_direct genetic diagonal
    optuna_tpe multistep strips ellipsoid alpha highs
""".split()  # noqa: SIM905
_BEST_FEW, _MOST_OWN, _ATTEMPTS = 4, 8, 200
_ALL_STAND_OUT_UP_TO = len(COLOURS)

_Look = tuple[int, int, int]


def styles_of(variants: Iterable[str], cast: Collection[str] = ()) -> dict[str, Style]:
    """No two are alike, and none of the cast shares a colour while one is free."""
    names = sorted(set(variants), key=_precedence)
    of_cast = {_name(each): colour for each, colour in _colours(cast).items()}
    colours = {each: of_cast[_name(each)] for each in names if _name(each) in of_cast}
    if cast:  # a colour that is free in one plot may not be in the next, so these keep their own
        built_in = [each for each in names if each not in colours and _key(each) in _BUILT_IN]
        colours |= {each: next(_looks_for(each))[0] for each in built_in}
    others = [each for each in names if each not in colours]
    colours |= _colours(others, colours.values(), of_cast.values())
    looks: dict[str, _Look] = {}
    for variant in names:
        taken = set(looks.values())
        coloured = ((colours[variant], *look[1:]) for look in _looks_for(variant))
        free = (look for look in islice(coloured, _ATTEMPTS) if look not in taken)
        looks[variant] = next(free, None) or next(coloured)  # among hundreds they run short
    return {variant: _style(look) for variant, look in looks.items()}


def line_styles(lines: Iterable[str], cast: Collection[str] = ()) -> dict[str, Style]:
    """For lines such as `agp p=4`. Many settings of a lone solver also differ in shade."""
    parts = {line: _solver_and_setting(line, cast) for line in lines}
    solvers = styles_of((solver for solver, _ in parts.values()), cast)
    styles = {line: solvers[solver] for line, (solver, _) in parts.items()}
    settings = {setting for _, setting in parts.values() if setting}
    if len(settings) < 2:
        return styles
    if all(setting.startswith("p=") for setting in settings):
        settings.add("p=1")  # it alone is solid
    order = sorted(settings, key=lambda setting: (setting != "p=1", natural_order(setting)))
    for line, (_, setting) in parts.items():
        if setting:
            place = order.index(setting)
            dots = (1, 1) * (place - len(_DASHES_OF_P) + 2)
            dashes = _DASHES_OF_P[place] if place < len(_DASHES_OF_P) else (0, (4, 1, *dots))
            styles[line] = styles[line] | {"linestyle": dashes}
            if len(solvers) == 1 and len(order) > 2:
                styles[line] = paler(styles[line], 0.5 * place / (len(order) - 1))
    return styles


def paler(style: Style, share: float) -> Style:
    red, green, blue = (part + share * (1 - part) for part in to_rgb(style["color"]))
    return style | {"color": to_hex((red, green, blue))}


def solver_of(line: str) -> str:
    """With its swept options, and without its p."""
    return _P.sub("", line.removesuffix(MODELLED_SUFFIX))


def styles_in_order(names: Iterable[str]) -> dict[str, Style]:
    """For lines that are not solvers, such as problem classes."""
    return {name: _style(_look_at(place)) for place, name in enumerate(names)}


def is_built_in(variant: str) -> bool:
    return _key(variant).partition(" ")[0] in _BUILT_IN


def standing_out(in_order_of_merit: Sequence[str]) -> list[str]:
    """All of a few variants. Of many, the best and the user's own."""
    variants = list(in_order_of_merit)
    if len(variants) <= _ALL_STAND_OUT_UP_TO:
        return variants
    own = [each for each in variants if not _is_guest(each)]
    if len(own) == len(variants):
        own = [each for each in variants if not is_built_in(each)]
    others = [each for each in variants if each not in own]
    chosen = {*own[:_MOST_OWN], *others[:_BEST_FEW]}
    return [each for each in variants if each in chosen]


def cast_of(in_order_of_merit: Sequence[str]) -> list[str]:
    """Those that stand out, and the next best while colours remain."""
    chosen = standing_out(in_order_of_merit)
    return list(dict.fromkeys([*chosen, *in_order_of_merit]))[: max(len(chosen), len(COLOURS))]


def short_name(variant: str) -> str:
    """As in a ranking: `solver=agp solver.r=3` is `agp r=3`."""
    words = sorted(variant.split(" "), key=lambda word: not word.startswith("solver="))
    return " ".join(word.removeprefix("solver=").removeprefix("solver.") for word in words)


def _is_guest(variant: str) -> bool:
    return variant.endswith(REFERENCE_SUFFIX) or variant.startswith(_IMPORTED_PREFIXES)


def _solver_and_setting(line: str, cast: Collection[str]) -> tuple[str, str]:
    """The setting is p, and whatever else a solver of the cast was run under, such as a budget."""
    solver, known = solver_of(line), set(map(_name, cast))
    p = line.removesuffix(MODELLED_SUFFIX).removeprefix(solver).strip()
    first, *words = solver.split(" ")
    options = [word for word in words if word.startswith("solver.")]
    others = [word for word in words if word not in options]
    bare = " ".join([first, *options])
    if _name(solver) in known or _name(bare) not in known or _is_guest(solver):
        return solver, p
    return bare, " ".join([*others, p]).strip()


def _precedence(variant: str) -> tuple[bool, bool, int, str, str]:
    """Who keeps a colour that two want: a built-in solver, and then one that the user ran."""
    key = _key(variant)
    place = _BUILT_IN.index(key) if key in _BUILT_IN else len(_BUILT_IN)
    return key not in _BUILT_IN, _is_guest(variant), place, key, variant


def _colours(
    variants: Iterable[str], taken: Iterable[int] = (), used_elsewhere: Iterable[int] = ()
) -> dict[str, int]:
    """Each has its own if that is free. The rest take free ones, while there are any."""
    wanted = {each: next(_looks_for(each))[0] for each in sorted(set(variants), key=_precedence)}
    used, avoided, colours = list(taken), set(used_elsewhere), {}
    for variant, colour in wanted.items():
        if colour not in used and colour not in avoided:
            colours[variant] = colour
            used.append(colour)
    for variant, colour in wanted.items():
        if variant not in colours:
            # From the end, since the first colours are known as those of the commonest solvers.
            choices = [colour, *reversed(range(len(COLOURS)))]
            free = [each for each in choices if each not in used] or [colour]
            colours[variant] = min(free, key=avoided.__contains__)
            used.append(colours[variant])
    return colours


def _name(variant: str) -> str:
    return short_name(variant).lower()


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
        look = colour % len(COLOURS), 1 + dash % (len(_DASHES) - 1), marker
        if look not in reserved:
            yield look


def _look_at(place: int) -> _Look:
    return place % len(COLOURS), place // len(COLOURS) % len(_DASHES), place % len(_MARKERS)


def _style(look: _Look) -> Style:
    colour, dash, marker = look
    return {"color": COLOURS[colour], "linestyle": _DASHES[dash], "marker": _MARKERS[marker]}
