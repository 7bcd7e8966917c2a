"""How the revisions of two runs differ, in words."""

from collections.abc import Iterator

from globopt.revisions import USER_MODULE
from globopt.store.records import Revisions

DEFINITION = "definition of "
"""Follows the group in the name of a hash of code that was given as an object."""


def revision_changes(old: Revisions, new: Revisions) -> Iterator[str]:
    for name in new | old:
        was, now = old.get(name), new.get(name)
        if was == now:
            continue
        if was is None or now is None:
            what = name.rpartition(DEFINITION)[2]
            yield f"{what} is {'now' if was is None else 'no longer'} used"
        elif name.startswith(USER_MODULE):
            yield f"the code in {name.removeprefix(USER_MODULE).replace('.', '/')}.py has changed"
        elif DEFINITION in name:
            yield f"{name.partition(DEFINITION)[2]} has changed"
        else:
            yield f"{name} went from {'revision ' * isinstance(was, int)}{was} to {now}"
