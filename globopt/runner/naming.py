"""The revisions of all that a run uses. With its settings and its machine, they name it."""

from collections.abc import Iterator
from importlib import import_module

from globopt.fingerprint import code_hash, imported_files
from globopt.revisions import ENGINE, SEED_RULE, USER_MODULE, Revision
from globopt.runner.memo import Memo
from globopt.runner.request import Request
from globopt.settings import Part, Versioned, is_built_in
from globopt.store.records import Revisions


def revisions_of(request: Request, memo: Memo | None = None) -> Revisions:
    memo = memo or Memo()

    def of_part(group: str, part: Versioned) -> list[Revision]:
        own = request.definitions.get(group)
        return memo(lambda: list(revisions_of_part(group, part, own)), group, part)

    found = [each for group, part in request.parts.items() for each in of_part(group, part)]
    if request.modifiers:
        found.append(Revision("modifiers", request.modifiers.revision))
    return dict([ENGINE, SEED_RULE, *found])


def user_modules(part: Versioned) -> list[str]:
    """Where the user's code behind a part is defined. It imports them."""
    modules = dict.fromkeys(path.partition(":")[0] for path in part.user_code())
    own = [name for name in modules if name.partition(".")[0] != "globopt"]
    for module in own:
        import_module(module)  # a lambda reaches a job without its module
    return own


def revisions_of_part(
    group: str, part: Versioned, definitions: list[Revision] | None = None
) -> Iterator[Revision]:
    if definitions:
        yield from definitions
    elif paths := part.user_code():
        yield Revision(f"{group}._target_", " ".join(dict.fromkeys(paths)))
        for module, path in sorted(imported_files(user_modules(part)).items()):
            yield Revision(USER_MODULE + module, code_hash(path))
    elif "revision" not in vars(kind := type(part)):
        raise TypeError(f"{kind.__name__} must state its own revision: add `revision = 1` to it.")
    yield from _declared(group, type(part), getattr(part, "name", ""))
    for used in part.uses():
        if isinstance(used, Revision):
            yield used
        elif isinstance(used, type):
            yield from _declared(group, used, used.name)
        else:
            yield from revisions_of_part(group, used)


def _declared(group: str, kind: type, name: str) -> Iterator[Revision]:
    """By a built-in class and by its parents, whose code it runs too."""
    for each in kind.__mro__:
        if "revision" in vars(each) and is_built_in(each):
            own_name = each.name if issubclass(each, Part) else name
            yield Revision(f"{group} {own_name}", vars(each)["revision"])
