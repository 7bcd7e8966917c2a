"""Type a formula, choose methods, and see what each finds."""

import json
import shlex
from typing import Annotated, Any

import pandas as pd
import streamlit as st
from matplotlib.figure import Figure
from pydantic import Field

from globopt.errors import InputError
from globopt.formula.parser import MAX_LENGTH, parse
from globopt.formula_run import FormulaRun
from globopt.report.panels import files_of
from globopt.report.search_plot import convergence_plot, search_plot
from globopt.settings import Settings, find_part, part_names
from globopt.solver_api.base import BoxSolver, Solver
from globopt.web.options_form import options_form, show_error

_MOST_VARIABLES = 30


class _Limits(Settings):
    """Tighter than the command line's, since a page cannot be interrupted."""

    budget: Annotated[int, Field(ge=1, le=10**6)] = 100_000
    """The most trials of each method."""

    p: Annotated[int, Field(ge=1, le=64)] = 1
    """Trials at once, chains or strips."""

    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """For the methods that draw random numbers."""


def show(program: str) -> None:
    left, right = st.columns([2, 3], gap="large")
    with left:
        text = st.text_input("Formula", "sin(x1+x2) - cos(x1-x2)", max_chars=MAX_LENGTH)
        bounds = _bounds_form(text)
        maximize = st.toggle("Maximise")
        methods = _methods_form()
        limits = options_form(_Limits, "limits", list(_Limits.model_fields))
        is_ready = bounds is not None and methods is not None and limits is not None
        is_clicked = st.button("Solve", type="primary")
    with right:
        if is_clicked and not is_ready:
            st.session_state.pop("runs", None)
            st.warning("Mend the fields that are marked, and then solve.")
        elif is_clicked and bounds and methods and limits is not None:
            limits = {"budget": _Limits().budget} | limits
            with st.spinner("Solving. A method's first run compiles it, for some seconds."):
                st.session_state["runs"] = {
                    name: _solved(program, text, bounds, maximize, {"method": name} | own | limits)
                    for name, own in methods.items()
                }
        if runs := st.session_state.get("runs"):
            _show_runs(runs)


def _bounds_form(text: str) -> str | None:
    """As `--bounds` takes them."""
    try:
        variables = parse(text).variables or ("x",)
        if len(variables) > _MOST_VARIABLES:
            raise InputError(f"The page takes {_MOST_VARIABLES} variables: use the solve command.")
    except InputError as error:
        show_error(error)
        return None
    ranges = []
    for name in variables:
        ends = [
            "".join(column.text_input(f"{name} {word}", default, max_chars=50).split())
            for column, word, default in zip(
                st.columns(2), ("from", "to"), ("-5", "5"), strict=True
            )
        ]
        try:
            FormulaRun(f"f({name}) = 0", ":".join(ends), maximize=False)
            ranges.append(":".join(ends))
        except InputError as error:
            show_error(error)
    return ",".join(ranges) if len(ranges) == len(variables) else None


def _methods_form() -> dict[str, dict[str, Any]] | None:
    names = [name for name in part_names(Solver) if issubclass(find_part(Solver, name), BoxSolver)]
    chosen, methods = st.multiselect("Methods", names, ["interval", "annealing"]), {}
    if not chosen:
        show_error("Choose at least one method.")
    for name in chosen:
        solver = find_part(Solver, name)
        fields = [field for field in solver.option_fields() if field != "refine"]
        fields += ["refine"] * (not solver.needs_formula)
        with st.expander(f"`{name}` options"):
            options = options_form(solver, name, fields)
        if options is None:
            show_error(f"An option of {name} is not valid.")
        else:
            methods[name] = options
    return methods if chosen and len(methods) == len(chosen) else None


def _solved(
    program: str, text: str, bounds: str, maximize: bool, options: dict[str, Any]
) -> dict[str, Any]:
    # One thread: several visitors may share the server, and the trials are the same.
    run, options = FormulaRun(text, bounds, maximize=maximize), options | {"backend": "serial"}
    solver = find_part(Solver, options["method"])
    if not solver.needs_formula:  # `solve` would refine unless told not to
        options.setdefault("refine", solver.model_fields["refine"].default)
    words = [f"{k}={v if isinstance(v, str) else json.dumps(v)}" for k, v in options.items()]
    words = ["solve", text, "--bounds", bounds, *["--maximize"] * maximize, *words]
    try:
        fields, trace = run.solve(options), run.trace(options)
    except (InputError, MemoryError) as error:
        return {"error": error}
    picture = _png(search_plot(trace, fields)) if len(run.variables) <= 2 else None
    command = f"{program} {shlex.join(words)}"
    return fields | {"records": trace["records"], "picture": picture, "command": command}


def _png(figure: Figure) -> bytes:
    return files_of(figure, ["png"])["png"]


def _show_runs(runs: dict[str, dict[str, Any]]) -> None:
    solved = {name: run for name, run in runs.items() if "error" not in run}
    for name in runs.keys() - solved:
        show_error(f"{name}: {runs[name]['error']}")
    if not solved:
        return
    st.table(pd.DataFrame({name: _row(run) for name, run in solved.items()}).T)
    if any(run["records"] for run in solved.values()):
        st.image(_png(convergence_plot(solved)), "The best value so far")
    for name, run in solved.items():
        st.subheader(f"`{name}`", anchor=False)
        st.text(run["message"])
        if run["picture"]:
            st.image(run["picture"])
        if boxes := run.get("boxes"):
            st.text(f"Boxes that hold every global optimum: {len(boxes):,}")
            sides = [[str(list(side)) for side in box] for box in boxes[:1000]]
            st.dataframe(pd.DataFrame(sides, columns=run["variables"]), hide_index=True)
        st.code(run["command"], "bash", wrap_lines=True)


def _row(run: dict[str, Any]) -> dict[str, str]:
    bound, has_value = run.get("lower_bound", run.get("upper_bound")), run["fun"] is not None
    point = zip(run["variables"], run["x"], strict=True)
    return {
        "Value": f"{run['fun']:.12g}" if has_value else "none",
        "Point": ", ".join(f"{name} = {x:.6g}" for name, x in point) if has_value else "none",
        "Proved bound": "none" if bound is None else repr(bound),
        "Trials": f"{run['nfev']:,}",
        "Seconds, measured": f"{run['seconds']:.2g}",
    }
