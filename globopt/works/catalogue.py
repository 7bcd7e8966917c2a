"""The works that ship with globopt. It imports little, since `--help` lists them."""

from globopt.files import shipped_folder

BUILT_IN_WORKS = shipped_folder("experiments")


def built_in_works() -> list[str]:
    return sorted(path.parent.name for path in BUILT_IN_WORKS.glob("*/experiment.yaml"))
