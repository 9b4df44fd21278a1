"""From keyword arguments and Python values to the library's."""

import datetime
import json
import os
import tempfile
from collections.abc import Mapping
from enum import Enum
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from gantry._core import InputError

FilePath = str | os.PathLike[str]
Target = TypeVar("Target")
Choice = TypeVar("Choice", bound=Enum)


def choose(kind: type[Choice], name: str, what: str) -> Choice:
    names = kind.__members__
    if str(name).replace("-", "_") not in names:
        raise InputError(f"{what}: {name!r} is not one of {', '.join(names)}")
    return names[name.replace("-", "_")]


def plain(value: Any) -> Any:
    """A NumPy value or a date as JSON and the library take it."""
    if isinstance(value, datetime.datetime):
        return value.strftime("%Y-%m-%dT%H:%M")
    if isinstance(value, datetime.date):
        return value.isoformat()
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def as_json(value: Mapping[str, Any]) -> str:
    return json.dumps(
        value, default=lambda item: plain(item) if plain(item) is not item else list(item), ensure_ascii=False
    )


def fill(target: Target, settings: Mapping[str, Any]) -> Target:
    """Sets the fields of one of the library's structs. None leaves a default."""
    names = [name for name in dir(target) if not name.startswith("_")]
    for name, given in settings.items():
        if name not in names:
            raise TypeError(f"unknown option {name!r}; the options are {', '.join(names)}")
        if given is None:
            continue
        value, usual = plain(given), getattr(target, name)
        if isinstance(usual, Enum):
            value = choose(type(usual), value, name)
        elif isinstance(usual, list) and isinstance(value, str | os.PathLike):
            value = [value]
        elif isinstance(usual, str) and isinstance(value, int | float):
            value = str(value)
        try:
            setattr(target, name, value)
        except TypeError:
            raise InputError(f"{name}: {given!r} is of the wrong type, or out of range") from None
    return target


def write_whole(path: FilePath, content: bytes) -> None:
    """Replaces the file whole or not at all."""
    target = Path(path).resolve()
    with tempfile.TemporaryDirectory(prefix=".gantry-", dir=target.parent) as folder:
        draft = Path(folder, target.name)
        draft.write_bytes(content)
        draft.replace(target)
