"""Reading, validating and writing files, with errors that name the file and the cure."""

import difflib
import importlib
import io
import os
import pkgutil
import re
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import pydantic
import yaml

from climrisk_dagster._encodings import line_of, marked_encoding, western_text
from climrisk_dagster.errors import InputError, Problem

PACKAGE = Path(__file__).parent
Keys = tuple[str | int, ...]
_Model = TypeVar("_Model", bound=pydantic.BaseModel)


class _UnknownKeyError(ValueError):
    def __init__(self, keys: list[str], known: list[str]) -> None:
        super().__init__(" Also: ".join(f"unknown key {k!r}. {suggest(k, known)}" for k in keys))
        self.key = keys[0]


class Strict(pydantic.BaseModel):
    """A section of a user's file: immutable, and an unknown key is an error."""

    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _suggest_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            if unknown := [key for key in data if key not in known]:
                raise _UnknownKeyError(unknown, known)
        return data


def bundled(folder: str) -> Path:
    """Locate ``dbt_like_sql`` or ``expectations``: inside a wheel, or at the top of a checkout."""
    packed = PACKAGE / "_bundled" / folder
    return packed if packed.is_dir() else PACKAGE.parent / folder


def modules(package: ModuleType) -> list[ModuleType]:
    """Every module of a package that has one for each book or topic, in order of name."""
    names = sorted(module.name for module in pkgutil.iter_modules(package.__path__))
    return [importlib.import_module(f"{package.__name__}.{name}") for name in names]


def suggest(word: object, known: Iterable[str]) -> str:
    """A cure for a name that is not among the known ones."""
    names = sorted(known)
    close = difflib.get_close_matches(str(word).lower(), names, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(names)}."


@contextmanager
def reading(path: Path) -> Iterator[io.BufferedReader]:
    try:
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        cure = "Check the path and its permissions."
        raise InputError(Problem(f"cannot be read ({error.strerror})", cure, str(path))) from None


def read_bytes(path: Path) -> bytes:
    with reading(path) as stream:
        return stream.read()


def expand(url: str) -> str:
    """Fill each ${NAME} from the environment, which keeps secrets out of the settings."""

    def value(match: re.Match[str]) -> str:
        if not os.environ.get(match[1]):
            message = f"names the environment variable {match[1]}, which is not set"
            raise InputError(Problem(message, "Set it.", "climrisk.toml"))
        return os.environ[match[1]]

    return re.sub(r"\$\{(\w+)\}", value, url)


def write_whole(path: Path, content: bytes) -> None:
    """Whatever stops the write, the file is the old one or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"draft_{uuid.uuid4().hex}")
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_text(path: Path) -> str:
    content = read_bytes(path)
    try:
        text = content.decode(marked_encoding(content) or "utf-8")
    except UnicodeDecodeError as error:
        if marked_encoding(content) or not (text := western_text(content) or ""):
            problem = Problem("is not UTF-8", "Save it as UTF-8.", str(path), line_of(error))
            raise InputError(problem) from None
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_yaml(path: Path) -> Any:
    try:
        return yaml.load(read_text(path), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        message = f"is not valid YAML ({getattr(error, 'problem', error)})"
        cure = "Check the indentation and quotes there."
        raise InputError(Problem(message, cure, str(path), mark and mark.line + 1)) from None


def validate(
    model: type[_Model], data: Any, path: Path, row_of: Callable[[Keys], int | None] | None = None
) -> _Model:
    """Validate the content of a file, naming the key of each fault, and its row if known."""
    try:
        return model.model_validate(data)
    except pydantic.ValidationError as error:
        problems = []
        for fault in map(dict, error.errors()):
            keys, message, cure = _described(fault)
            problems.append(Problem(message, cure, str(path), row_of(keys) if row_of else None))
        raise InputError(*problems) from None


def _described(fault: dict[str, Any]) -> tuple[Keys, str, str]:
    keys = tuple(part for part in fault["loc"] if part != "[key]")
    key = ".".join(map(str, keys))
    if fault["type"] == "value_error":
        error = fault["ctx"]["error"]
        message, _, cure = str(error).partition(". ")
        keys += (error.key,) if isinstance(error, _UnknownKeyError) else ()
        return keys, f"{key}: {message}" if key else message, cure
    if fault["type"] == "missing":
        return keys[:-1], f"{key} is missing", "Add it."
    return keys, f"{key or 'the file'} is {fault['input']!r}", f"{fault['msg']}."
