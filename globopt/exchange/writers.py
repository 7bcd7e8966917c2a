"""The text of both formats. Values have all their digits, so that no first hit moves."""

import json
from collections.abc import Iterator
from typing import Any

import globopt
from globopt.exchange.exporting import Exported, Searches, Writer
from globopt.exchange.ioh_reader import FUNCTION_NAMES, THINNED
from globopt.files import file_name_from

_COCO_COLUMNS = (
    "% f evaluations | g evaluations | best noise-free fitness - Fopt ({:.12e}) + sum g_i+ | "
    "measured fitness | best measured fitness or single-digit g-values | x1 | x2...\n"
)


def coco_files(algorithm: str, searches: Searches) -> Iterator[tuple[str, str]]:
    name = algorithm.replace("'", "").replace("\\", "/")  # cocopp reads it as a Python string
    for function, by_dimension in searches.items():
        index = ""
        for dimension, own in sorted(by_dimension.items()):
            stem = f"data_f{function.id}/bbobexp_f{function.id}_DIM{dimension}"
            data = "".join(map(_coco_rows, own))
            yield f"{stem}.dat", data
            yield f"{stem}.tdat", data
            ends = (f"{each.instance}:{each.evaluations}|{each.rows[-1][1]:.1e}" for each in own)
            index += (
                f"suite = 'bbob', funcId = {function.id}, DIM = {dimension}, "
                f"Precision = 1.000e-08, algId = '{name}', coco_version = '', logger = 'bbob', "
                f"data_format = 'bbob-new2'\n% {_description(own[0])}\n"
                f"{stem}.dat, {', '.join(ends)}\n"
            )
        yield f"bbobexp_f{function.id}.info", index


def ioh_files(algorithm: str, searches: Searches) -> Iterator[tuple[str, str]]:
    for function, by_dimension in searches.items():
        name = function.name or FUNCTION_NAMES[function.id - 1]
        stem, scenarios = f"f{function.id}_{file_name_from(name)}", []
        for dimension, own in sorted(by_dimension.items()):
            path = f"data_{stem}/IOHprofiler_f{function.id}_DIM{dimension}.dat"
            yield path, "".join(map(_ioh_rows, own))
            scenarios.append({"dimension": dimension, "path": path, "runs": [*map(_ioh_run, own)]})
        index = {
            "version": "0.3.22",  # of ioh, whose layout this is
            "suite": "globopt" if function.name else "BBOB",
            "function_id": function.id,
            "function_name": name,
            "maximization": False,
            "algorithm": {"name": algorithm, "info": _description(own[0])},
            "experiment_attributes": [{THINNED: "True"}],
            "attributes": ["evaluations", "raw_y"],
            "scenarios": scenarios,
        }
        yield f"IOHprofiler_{stem}.json", json.dumps(index, indent=1) + "\n"


def _coco_rows(search: Exported) -> str:
    rows = (
        f"{trial} 0 {max(error, 0.0):+.16e}" + f" {search.minimum + error:+.9e}" * 2 + "\n"
        for trial, error in search.rows
    )
    return _COCO_COLUMNS.format(search.minimum) + "".join(rows)


def _ioh_rows(search: Exported) -> str:
    return "evaluations raw_y\n" + "".join(f"{trial} {error!r}\n" for trial, error in search.rows)


def _ioh_run(search: Exported) -> dict[str, Any]:
    trial, error = min(search.rows, key=lambda row: row[1])
    best = {"evals": trial, "y": error, "x": search.best_point}
    return {"instance": search.instance, "evals": search.evaluations, "best": best}


def _description(search: Exported) -> str:
    settings = json.loads(search.settings).items()
    own = (f"{key}={json.dumps(value)}" for key, value in settings if key.startswith("solver"))
    return f"globopt {globopt.__version__}: {' '.join(own)}".replace('"', "")


WRITERS: dict[str, Writer] = {"coco": coco_files, "ioh": ioh_files}
