"""Java's names in Python's spelling, and back."""

import re
from collections.abc import Iterable
from typing import Any

from vantageknn._errors import VantageError


def respell(message: str) -> str:
    """Turns the Java options that a message has in backticks, such as `idColumn("none")`, into keyword arguments."""

    def keyword(option: re.Match[str]) -> str:
        name = re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), option[1])
        value = option[2]
        if not value:
            return f"`{name}`"
        if value in ("true", "false"):
            value = value.title()
        elif member := re.fullmatch(r"(?:[A-Z]\w+\.)?([A-Z][A-Z0-9_]+)", value):
            value = f'"{member[1].lower()}"'
        return f"`{name}={value}`"

    message = message.replace("use queriesWithNeighbors", "use `queriesWithNeighbors`").replace(
        "use neighbors()", "use `neighbors`"
    )
    message = message.replace("`deleteIds.format", "`deleteFormat").replace("`deleteIds.idColumn", "`deleteIdColumn")
    # A pipeline stage's setters, such as `setIdCol`, are spelled alike in both languages.
    return re.sub(r"`(?!set[A-Z])([a-z][A-Za-z0-9]*)(?:\(([^`]*)\))?`", keyword, message)


def constant(option: str, value: object, constants: Iterable[Any]) -> Any:
    """The constant of a Java enum that a lower-case word names."""
    by_name = {str(each.name()).lower(): each for each in constants}
    if not isinstance(value, str) or value.lower() not in by_name:
        raise VantageError(f"`{option}` must be one of {', '.join(by_name)}, not {value!r}")
    return by_name[value.lower()]


def distance_name(distance: Any) -> str:
    """The name by which Java finds one of its distances again."""
    kind = str(distance.getClass().getName())
    return str(distance.toString()) if kind.startswith("org.vantageknn.internal.") else f"class:{kind}"
