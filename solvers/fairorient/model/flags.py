"""How a field of `Question` or `ReadOptions` is offered to users.

A field that is annotated with a `Flag` is an option of the commands, a parameter of HTTP and a control of the form.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, get_args, get_origin

from fairorient.model.options import choice


@dataclass(frozen=True)
class Flag:
    help: str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    #: Whether it may be given more than once.
    several: bool = False
    #: For a field that holds a tuple and is written as a list with commas: reads that list.
    parse: Callable[[str], Any] | None = None
    #: The inverse of `parse`, where that is not such a list.
    write: Callable[[Any], str] | None = None
    #: Gives a value its one form, or raises InputError. It takes the place of the check against `choices`.
    check: Callable[[Any], Any] | None = None
    #: Of the parameter. By default, the field's.
    name: str = ""
    #: On the command line. By default, the name with dashes.
    option: str = ""
    #: The field's own type and default, which `flags_of` fills in.
    kind: Any = None
    default: Any = None

    @property
    def is_switch(self) -> bool:
        return self.kind in (bool, bool | None)

    def checked(self, given: Any) -> Any:
        """What a caller gave, in its one form. Raises InputError."""
        if given is None and self.default is None:
            return None
        if self.check is not None:
            return self.check(given)
        if self.choices:
            return choice(self.name, given, self.choices)
        if self.is_switch:
            return bool(given)
        return given


#: By the names of their fields, and in their order.
Flags = Mapping[str, Flag]


def flags_of(model: type) -> Flags:
    """The flags of a dataclass or a named tuple."""
    flags = {}
    for field in inspect.signature(model).parameters.values():
        if get_origin(field.annotation) is Annotated:
            kind, flag = get_args(field.annotation)
            name = flag.name or field.name
            option = flag.option or "--" + name.replace("_", "-")
            flags[field.name] = replace(flag, name=name, option=option, kind=kind, default=field.default)
    return flags


def fields_from(flags: Flags, words: Mapping[str, Any]) -> dict[str, Any]:
    """From a user's words, by the names of flags, to the fields that they set. These are not yet checked."""
    fields = {}
    for field, flag in flags.items():
        given = words.get(flag.name)
        if given in (None, [], flag.default):
            continue
        if flag.parse is not None:
            given = flag.parse(given if isinstance(given, str) else ",".join(given))
        elif flag.several:
            given = (given,) if isinstance(given, str) else tuple(given)
        fields[field] = given
    return fields


def words_for(flags: Flags, model: object) -> dict[str, Any]:
    """The inverse of `fields_from`: the words for each field that is not at its default."""
    words = {}
    for field, flag in flags.items():
        value = getattr(model, field)
        if value == flag.default:
            continue
        if flag.write is not None:
            value = flag.write(value)
        elif flag.parse is not None:
            value = ",".join(map(str, value))
        words[flag.name] = value
    return words
