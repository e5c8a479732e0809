"""What a user may tell the readers, and the limits on what they read."""

from contextlib import suppress
from math import isfinite
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, StrictBool, ValidationError, field_validator

from ...framework import CritnodeError, unknown

SUM = "sum:"  # before a least weight, to test the sum over the rows of a pair
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_Limit = Annotated[int, Field(ge=1)]


class ReadOptions(BaseModel):
    """The keyword options of `read_graph`, checked."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: str | None = None
    columns: tuple[str, ...] | None = None
    header: StrictBool | None = None
    delimiter: str | None = None
    comments: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    max_bytes: _Limit = 2**30
    max_nodes: Annotated[_Limit, Field(lt=2**31)] = 20_000_000  # nodes are 32-bit in a Graph
    max_depth: _Limit = 100
    missing: tuple[str, ...] | None = None
    min_weight: tuple[str, float] | None = None  # the weight's name, if given, and the least
    nodes: Any = None
    directed: StrictBool | None = None
    leave_out: tuple[str, ...] | None = None
    node_key: str | None = None

    @classmethod
    def checked(cls, **given: Any) -> Self:
        """Options from plain data, where None stands for the default."""
        for key, value in given.items():
            if key not in cls.model_fields:
                raise CritnodeError(unknown("reader option", key, cls.model_fields), (key,))
            if isinstance(value, bool) and key not in ("header", "directed"):
                raise CritnodeError(f"{value} is not a value of {key!r}", (key,))
        try:
            return cls(**{key: value for key, value in given.items() if value is not None})
        except ValidationError as error:
            first = error.errors()[0]
            reason = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
            key = str(first["loc"][0])
            raise CritnodeError(f"{reason}, but is {given[key]!r}", (key,)) from None

    @field_validator("columns", mode="before")
    @classmethod
    def _several_columns(cls, value: Any) -> tuple[str, ...]:
        parts = value.split(",") if isinstance(value, str) else value
        if isinstance(parts, list | tuple):
            names = tuple(str(part).strip() for part in parts)
            if len(names) == len(set(names)) >= 2 and all(names):
                return names
        raise ValueError("should be two different columns or more, by name or by number from 1")

    @field_validator("missing", mode="before")
    @classmethod
    def _spellings(cls, value: Any) -> tuple[str, ...] | None:
        if value is None:
            return None
        parts = value if isinstance(value, list | tuple | set) else str(value).split(",")
        spellings = tuple(dict.fromkeys(str(part).strip() for part in parts))
        return () if value == "none" else tuple("" if s == "blank" else s for s in spellings)

    @field_validator("min_weight", mode="before")
    @classmethod
    def _named_number(cls, value: Any) -> tuple[str, float] | None:
        if value is None:
            return None
        text = str(value)
        if text.startswith(SUM) and "=" not in text:
            text = f"{SUM}={text.removeprefix(SUM)}"
        name, _, least = text.rpartition("=")
        with suppress(ValueError):
            if isfinite(float(least)):
                return name.strip(), float(least)
        raise ValueError("should be a number, or NAME=NUMBER, perhaps after sum:")

    @field_validator("leave_out", mode="before")
    @classmethod
    def _kinds(cls, value: Any) -> tuple[str, ...]:
        parts = value.split(",") if isinstance(value, str) else value
        kinds = (
            tuple(str(part).strip() for part in parts) if isinstance(parts, list | tuple) else ()
        )
        if kinds and all(kinds):
            return kinds
        raise ValueError("should be kinds of node or of link, such as zone or pump,valve")

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, value: str) -> str:
        value = _DELIMITER_NAMES.get(value.lower(), value)
        if len(value) != 1 or value in '"\r\n':
            raise ValueError("should be one character, or tab, space, comma or semicolon")
        return value

    @field_validator("comments")
    @classmethod
    def _marks(cls, value: str) -> str:
        return "" if value.lower() == "none" else value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str) -> str:
        try:
            "a".encode(value)
        except (LookupError, ValueError):
            raise ValueError("should be a text encoding, such as utf-8 or cp1252") from None
        return value

    @field_validator("sheet", "node_key", mode="before")
    @classmethod
    def _number_as_text(cls, value: Any) -> Any:
        return str(value) if isinstance(value, int) else value
