"""Put into the wheel the reference runs that `reference=true` ranks against, and no others."""

import json
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ReferenceRuns(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # it reads the checkout's
            return
        reference = Path(self.root, "results", "reference")
        for experiment in self.config["experiments"]:
            manifest = reference / "experiments" / f"{experiment}-full.json"
            runs = json.loads(manifest.read_bytes())["counts"]
            files = [path for run in runs for path in reference.glob(f"runs/*.{run}.*")]
            for path in (manifest, *files):
                inside = path.relative_to(self.root).as_posix()
                build_data["force_include"][str(path)] = f"globopt/data/{inside}"
