"""Frozen, typed settings, checked once with messages that a user can act on."""

import inspect
import pkgutil
import re
from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from importlib import import_module
from typing import Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator
from pydantic.fields import FieldInfo

from globopt.errors import InputError, comma_advice, unknown_name
from globopt.revisions import Revision

_KINDS = {
    "integer": "a whole number",
    "number": "a finite number",
    "string": "text",
    "boolean": "true or false",
}
_LIMITS = {
    "minimum": "at least",
    "exclusiveMinimum": "greater than",
    "maximum": "at most",
    "exclusiveMaximum": "less than",
}


class Settings(BaseModel):
    """Options whose ranges are stated in their types. Running state lives elsewhere."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,  # they are the web page's help
    )

    @classmethod
    def checked(cls, options: Mapping[str, Any], prefix: str = "") -> Self:
        """Build from a user's options. `prefix` is what stands before their names in a config."""
        try:
            return cls.model_validate(options)
        except ValidationError as error:
            raise cls._explain(error.errors()[0], prefix) from None

    @classmethod
    def option_fields(cls) -> dict[str, FieldInfo]:
        """By the names that users type."""
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_values(cls, value: Any, info: Any) -> Any:
        # Python counts True as 1, and YAML reads "on" and "no" as truth values.
        if isinstance(value, bool) and cls.model_fields[info.field_name].annotation is not bool:
            raise ValueError("not a switch")
        return value

    @classmethod
    def _explain(cls, problem: Mapping[str, Any], prefix: str) -> InputError:
        if not problem["loc"]:
            return InputError(str(problem["ctx"]["error"]))
        option, given = str(problem["loc"][0]), problem["input"]
        if option not in (known := cls.option_fields()):
            return unknown_name("option", prefix + option, [prefix + name for name in known])
        if problem["type"] == "missing":
            return InputError(f"{prefix}{option} needs a value.")
        schema = cls.model_json_schema()["properties"][option]
        allowed = _describe(schema.get("anyOf", [schema])[0]) or f"valid ({problem['msg']})"
        advice = comma_advice(given)
        return InputError(f"{prefix}{option} must be {allowed}, not {given!r}.{advice}")


class Versioned(Settings):
    """Settings of code that decides results, and so names the runs that use it."""

    revision: ClassVar[int]
    """Each built-in class states its own: see `globopt.revisions`. A user's code is hashed."""

    def uses(self) -> "Uses":
        """What else decides its results: other parts, shared code and outside libraries."""
        return []

    def user_code(self) -> list[str]:
        """The user's own classes and functions behind it, each as `module:name`."""
        classes = [each for each in type(self).__mro__ if issubclass(each, Versioned)]
        return [path_of(each) for each in classes if not is_built_in(each)]


Uses = list["Revision | Versioned | type[Part]"]


def is_built_in(code: Any) -> bool:
    return path_of(code).startswith("globopt.")


def path_of(code: Any) -> str:
    """`module:name` of a class, a function or a callable object."""
    while isinstance(code, partial):
        code = code.func
    named = code if hasattr(code, "__qualname__") else type(code)
    return f"{named.__module__}:{named.__qualname__}"


class Part(Versioned):
    """One choice in a config group: a solver, a backend, a cost or a target."""

    name: ClassVar[str]
    packages: ClassVar[tuple[str, ...]] = ()
    """Where `find_part` looks for the choices of this group."""


PartT = TypeVar("PartT", bound=Part)


def find_part(base: type[PartT], name: object) -> type[PartT]:
    """The subclass of `base` called `name`, from a module in the base's packages.

    There is no registry to edit: the module has the same name, or its first word for a family.
    """
    for stem in (str(name), str(name).partition("_")[0]):
        if (module := _modules_of(base).get(stem)) and (
            part := _parts_in(base, module).get(str(name))
        ):
            return part
    raise unknown_name(base.__name__.lower(), name, part_names(base))


def part_names(base: type[Part]) -> list[str]:
    modules = _modules_of(base).values()
    return sorted({name for module in modules for name in _parts_in(base, module)})


def check_options(
    code: Callable[..., Any],
    leading: list[str],
    options: Mapping[str, Any],
    prefix: str,
    offered: Collection[str] = (),
) -> None:
    """That a user's code takes the `leading` arguments and these options, and needs no more.

    It may also ask, by name, for those that are `offered`.
    """
    signature = inspect.signature(code)
    later = list(signature.parameters.values())[len(leading) :]
    names = [each.name for each in later if each.name not in offered]
    for option in options:
        if option in offered:
            raise InputError(f"{prefix}{option} is set for the whole run: write {option}=.")
        if option not in names and not any(each.kind == each.VAR_KEYWORD for each in later):
            raise unknown_name("option", prefix + option, [prefix + name for name in names])
        advice = comma_advice(options[option])
        if advice and not _takes_text(signature.parameters.get(option), in_doubt=not prefix):
            raise InputError(
                f"{prefix}{option} is given {options[option]!r}.{advice} "
                f"If text is meant, declare the parameter as {option}: str."
            )
    try:
        signature.bind(*leading, **options, **{p.name: 0 for p in later if p.name in offered})
    except TypeError as error:
        call = f"{getattr(code, '__name__', code)}({', '.join([*leading, *options])})"
        raise InputError(f"Cannot call {call}: {error}.") from None


def _takes_text(parameter: inspect.Parameter | None, *, in_doubt: bool) -> bool:
    """By its annotation or default. With neither, Python's quotes show intent, unlike YAML."""
    declared = f"{parameter.annotation} {type(parameter.default)}" if parameter else ""
    words = set(re.findall(r"\w+", declared))
    return "str" in words or (in_doubt and words.isdisjoint({"int", "float"}))


def _parts_in(base: type[PartT], module: str) -> dict[str, type[PartT]]:
    loaded = import_module(module)
    members = [getattr(loaded, name) for name in getattr(loaded, "__all__", vars(loaded))]
    parts = [member for member in members if isinstance(member, type) and issubclass(member, base)]
    return {part.name: part for part in parts if isinstance(getattr(part, "name", None), str)}


@cache
def _modules_of(base: type[Part]) -> dict[str, str]:
    return {
        module.name: f"{package}.{module.name}"
        for package in base.packages
        for module in pkgutil.iter_modules(import_module(package).__path__)
    }


def _describe(schema: Mapping[str, Any]) -> str:
    if "enum" in schema:
        return "one of " + ", ".join(map(str, schema["enum"]))
    if "items" in schema:
        return f"a list in which each is {_describe(schema['items'])}"
    limits = " and ".join(
        f"{words} {schema[key]:,.15g}" for key, words in _LIMITS.items() if key in schema
    )
    return ", ".join(filter(None, [_KINDS.get(schema.get("type", "")), limits]))
