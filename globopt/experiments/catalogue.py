"""The experiments that ship with globopt. It imports little, since `--help` lists them."""

from globopt.files import shipped_folder

BUILT_IN_EXPERIMENTS = shipped_folder("experiments")


def built_in_experiments() -> list[str]:
    return sorted(path.parent.name for path in BUILT_IN_EXPERIMENTS.glob("*/experiment.yaml"))
