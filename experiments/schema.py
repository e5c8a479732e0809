"""The keys of an experiment file: checked for a run, and as a JSON Schema for editors."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, PydanticUserError, TypeAdapter, ValidationError

from ..framework import CritnodeError, Stop, unknown
from ..framework.output.plain_data import as_plain
from ..framework.registry import Entry, entries
from ..framework.registry.kinds import KINDS
from ..framework.registry.parameters import REQUIRED, Parameter
from ..graphs import ReadOptions

Schema = dict[str, Any]

_Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63)]
_Count = Annotated[int, Field(strict=True, ge=1)]
_Number = Annotated[float, Field(strict=True)]
_Seeds = Annotated[list[_Seed], Field(min_length=1)]
_Published = _Number | list[_Number | None] | None
_TEXT: Schema = {"type": "string"}
_RANGE: Schema = {
    "type": "object",
    "properties": {
        "between": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
        "log": {"type": "boolean"},
    },
    "required": ["between"],
    "additionalProperties": False,
}
_NUMERIC = "seeds", "threads", "timeout", "tune"  # which may hold numpy's numbers, or a range
_EXPECTED = {
    "plugins": "a list of Python files",
    "seeds": "a count from 1, or a list of whole numbers from 0",
    "published": "a number, a list with one for each case of the sweep, or such values by name",
    "table": "a file, or a mapping with `file` and perhaps `sheet` and `columns`",
    "strategies": "labels with a strategy each, as in {mine: {name: ga}}",
    "held_out": "a share from 0 to below 1, or a list of labels of instances",
    "tabulate": "a list of facts, such as [largest, before.pairs]",
    "ablate": "the label of a strategy, or a list of them",
    "instances": "a list, each with a graph and a problem",
}


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


class TableSection(_Section):
    file: Path = Field(description="A CSV file, a workbook or Parquet.")
    sheet: str | None = Field(None, description="Of a workbook, by name or by number from 1.")
    columns: dict[str, str | None] = Field(
        default_factory=dict, description="What a heading stands for; null leaves its column out."
    )


class InstanceSection(_Section):
    table: Path | TableSection | None = Field(
        None, description="A table with a row for each instance: its graph, budget and so on."
    )
    name: str | None = Field(None, description="The label in tables.")
    graph: Any = Field(None, description="A data set, a file, a glob or a generator.")
    read: dict[str, Any] | None = Field(None, description="Options for reading the graph's file.")
    problem: Any = Field(None, description="The problem and its parameters.")
    published: _Published | dict[str, _Published] = Field(
        None,
        description="The value that the report measures gaps from, or one for each paper under its "
        "name; no search sees it.",
    )
    stop: dict[str, Any] | None = Field(None, description="Rules that replace the study's.")


class TuneSection(_Section):
    runs: _Count = Field(description="The budget of `critnode tune`, with its final test.")
    held_out: Annotated[_Number, Field(ge=0, lt=1)] | list[str] = Field(
        1 / 3, description="The share of the instances that are kept for the test, or their labels."
    )
    seed: _Seed = Field(1, description="Of the tuner's own draws.")


class Experiment(_Section):
    name: str | None = Field(None, description="The report's title.")
    plugins: list[Path] | Path | None = Field(None, description="Python files that register parts.")
    instances: list[InstanceSection] = Field(min_length=1)
    strategies: dict[str, Any] = Field(min_length=1, description="Each strategy under its label.")
    seeds: _Count | _Seeds = Field(1, description="A count N for seeds 1 to N, or a list.")
    stop: dict[str, Any] | None = Field(None, description="A run ends at the first rule met.")
    threads: _Count = Field(1, description="The threads of each run.")
    timeout: Annotated[_Number, Field(gt=0)] | None = Field(
        None, description="Seconds after which a run is killed as hung."
    )
    baseline: str | None = Field(
        None, description="The strategy that the others are tested against."
    )
    ablate: list[str] | str | None = Field(
        None, description="Strategies that are also run without each of their optional parts."
    )
    tabulate: list[str] | str | None = Field(None, description="Facts that get a table of means.")
    check: Annotated[bool, Field(strict=True)] = Field(
        False, description="Check every objective, state and operator as it runs."
    )
    tune: TuneSection | None = None


def checked(data: Any) -> Experiment:
    """The file's own keys. The parts that they name are checked against the registry later."""
    if isinstance(data, dict):  # a place for anchors, as in Compose files
        data = {
            key: as_plain(value) if key in _NUMERIC else value
            for key, value in data.items()
            if not str(key).startswith("x-")
        }
    try:
        return _with_problems(Experiment.model_validate(data))
    except ValidationError as error:
        # A misspelt key also leaves one missing, and is the better thing to hear of.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
    nested = first["loc"][:1] == ("instances",) and len(first["loc"]) > 1
    is_tuning = first["loc"][:1] == ("tune",) and (
        first["loc"][1:] or first["type"] == "model_type"
    )
    path = first["loc"][: 3 if nested else 2 if is_tuning else 1]
    keys = (InstanceSection if nested else TuneSection if is_tuning else Experiment).model_fields
    if first["type"] == "extra_forbidden" and nested and first["loc"][3:]:
        path, keys = (*path, first["loc"][-1]), TableSection.model_fields
    if first["type"] == "extra_forbidden":
        raise CritnodeError(unknown("key", path[-1], keys), path)
    if first["type"] == "missing":
        raise CritnodeError(f"needs the key {path[-1]!r}", path[:-1])
    if first["type"] == "model_type":
        reason = f"should be a mapping with keys from {', '.join(keys)}"
    elif path[-1] in _EXPECTED:
        reason = f"should be {_EXPECTED[str(path[-1])]}"
    else:
        reason = first["msg"].replace("Input should", "should")
    raise CritnodeError(f"{reason}, but is {first['input']!r:.60}", path)


def _with_problems(experiment: Experiment) -> Experiment:
    for position, entry in enumerate(experiment.instances):
        if entry.table is None and "problem" not in entry.model_fields_set:
            raise CritnodeError("needs the key 'problem'", ("instances", position))
    return experiment


def json_schema() -> Schema:
    """The schema of an experiment file, with every part that is registered now."""
    schema = Experiment.model_json_schema()
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema"
    schema["patternProperties"] = {"^x-": {}}
    top, instance = schema["properties"], schema["$defs"]["InstanceSection"]["properties"]
    stop: Schema = TypeAdapter(Stop).json_schema() | {"additionalProperties": False}
    del stop["properties"]["share"]
    top["stop"] = instance["stop"] = stop
    top["strategies"]["additionalProperties"] = _reference("strategy")
    del instance["problem"]["default"]
    # Beside a table, a problem may lack the parameters that are columns.
    schema["$defs"]["InstanceSection"] |= {
        "if": {"required": ["table"]},
        "then": {"properties": {"problem": _reference("problem-of-table")}},
        "else": {"required": ["problem"], "properties": {"problem": _reference("problem")}},
    }
    instance["graph"] |= _swept({"anyOf": [_TEXT, {"type": "object", **_reference("generator")}]})
    instance["read"] = {"propertyNames": {"enum": list(ReadOptions.model_fields)}}
    registered = entries()  # first, since loading the parts declares kinds
    schema["$defs"] |= {kind: _kind_schema(kind, registered) for kind in KINDS}
    schema["$defs"]["problem-of-table"] = _kind_schema("problem", registered, is_whole=False)
    return schema


def _kind_schema(kind: str, registered: list[Entry], is_whole: bool = True) -> Schema:
    parts = [entry for entry in registered if entry.kind in KINDS[kind].accepted]
    names = {"enum": [entry.name for entry in parts]}
    mapping = {
        "type": "object",
        "required": ["name"],
        "properties": {"name": _swept(names)},
        "allOf": [_part_schema(entry, is_whole) for entry in parts] or [{"not": {}}],
    }
    items = _reference(kind if is_whole else f"{kind}-of-table")
    return {"anyOf": [names, mapping, {"type": "array", "items": items}]}


def _part_schema(entry: Entry, is_whole: bool) -> Schema:
    parameters = entry.parameters
    return {
        "if": {"properties": {"name": {"const": entry.name}}},
        "then": {
            "description": entry.description,
            "properties": {"name": {}} | {n: _parameter_schema(p) for n, p in parameters.items()},
            "required": [n for n, p in parameters.items() if p.default is REQUIRED and is_whole],
            "additionalProperties": False,
        },
    }


def _parameter_schema(parameter: Parameter) -> Schema:
    value: Schema = {}
    if parameter.slot:
        value = {"anyOf": [_reference(parameter.slot.kind), {"type": "null"}]}
    else:
        with suppress(PydanticUserError):  # a type that JSON cannot express
            own = parameter.adapter.json_schema()
            value = {} if "$defs" in own else own
        value = {"anyOf": [value, _RANGE]}
    return _swept(value) | {"description": f"{parameter.type_text} ({parameter.default_text})"}


def _reference(kind: str) -> Schema:
    return {"$ref": f"#/$defs/{kind}"}


def _swept(value: Schema) -> Schema:
    return {"anyOf": [value, {"type": "array", "items": value}]}
