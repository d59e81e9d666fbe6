"""The engine's names and messages in Python's words."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

_RENAMED: dict[str, str] = json.loads(Path(__file__).with_name("_names.json").read_text("utf-8"))
_ORIGINAL = {name: option for option, name in _RENAMED.items()}

#: The options that belong to a `File`, and not to an estimator.
_OF_A_FILE = {"decimal", "delimiter", "encoding", "header", "ignore", "sheet", "skipRows", "transpose"}
#: JavaScript's values, in the words around which they cannot be a user's own text.
_VALUES = {
    "true or false": "True or False",
    "must be true,": "must be True,",
    "holds Infinity": "holds inf",
    "holds -Infinity": "holds -inf",
    "or null if": "or None if",
    "with Number()": "with astype(float)",
}


@cache
def snake_case(name: str) -> str:
    return re.sub("[A-Z]", r"_\g<0>", name).lower()


def python_name(option: str) -> str:
    return _RENAMED.get(option) or snake_case(option)


def engine_name(name: str) -> str:
    return _ORIGINAL.get(name) or re.sub("_([a-z])", lambda match: match[1].upper(), name)


def _literal(value: object) -> str:
    return repr(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)


def _word(part: str | Mapping[str, Any], is_file: bool) -> str:
    if isinstance(part, str):
        for theirs, ours in _VALUES.items():
            part = part.replace(theirs, ours)
        return part
    text: str = part["text"]
    option = part.get("option")
    if option is None or (option == "ignore" and not is_file):
        return text.replace("null or undefined", "None or NA")
    name = python_name(option)
    if "setTo" in part:
        setting = f"{name}={_literal(part['setTo'])}"
        return f"File(path, {setting})" if option in _OF_A_FILE else setting
    return text.replace(option, f"{name} of softmeans.File" if option in _OF_A_FILE else name)


def message_of(diagnostic: Mapping[str, Any], is_file: bool) -> str:
    """The text of an error or a warning. `is_file` says whether the rows came from a file."""
    if diagnostic["code"] == "no-webgpu":
        return f'{diagnostic["fault"]} Run "python -m softmeans install-gpu", or pass backend="auto".'
    parts: list[str | Mapping[str, Any]] = []
    # A value and the words before it may come as two parts.
    for is_text, run in groupby(diagnostic["parts"], lambda part: isinstance(part, str)):
        own = list(run)
        parts.extend(["".join(own)] if is_text else own)
    return "".join(_word(part, is_file) for part in parts)
