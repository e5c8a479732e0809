"""`study-copy/` in an output folder: the study and all that it reads, to run it again elsewhere.

The files keep their places relative to each other, so the study's text needs no change.
`manifest.json` says which copy each name in the study stands for, and has checksums and versions.
"""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from math import isfinite
from pathlib import Path, PurePath, PurePosixPath
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ValidationError

from ..framework import CritnodeError
from ..framework.parts.part import Part
from ..writing.files import write_whole
from .attachments import Attachment, checksum_of, is_file, make_executable
from .document import MOST_BYTES, as_yaml
from .inputs import COPY, MOST_BYTES_OF_A_FILE, Inputs, place_of
from .jobs import Packed, Setup
from .provenance import library_versions, versions
from .scripts import data_beside
from .spaces import as_text

FORMAT = 1
OBJECTS = "objects.pickle"
_MANIFEST = "manifest.json"


def _inside(path: str) -> str:
    """Old copies are deleted by these paths, so none may lead out of the folder."""
    if PurePath(path).anchor or ".." in PurePath(path).parts:
        raise ValueError(f"{path} is outside the folder")
    return path


_Inside = Annotated[str, AfterValidator(_inside)]


class File(BaseModel):
    sha256: str
    executable: bool = False
    copied: bool = True


class Manifest(BaseModel):
    """Its paths start from `study-copy/`."""

    format: int = FORMAT
    study: _Inside
    from_mapping: bool
    obstacle: str | None  # why it cannot be run again
    files: dict[_Inside, File]
    names: dict[str, _Inside]
    patterns: dict[str, list[str]]
    absent: list[str]
    import_folders: list[_Inside]
    imports: dict[str, _Inside | None]  # modules that register parts, other than `plugins`
    programs: dict[str, str]
    graphs: dict[str, str]
    versions: dict[str, str]


def read_manifest(folder: Path) -> Manifest | None:
    """That of an output folder, if it has one."""
    if not is_file(path := folder / COPY / _MANIFEST):
        return None
    try:
        data = json.loads(path.read_bytes())
        if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
            raise CritnodeError(f"{path} has format {data['format']}; upgrade critnode")
        return Manifest.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    except (json.JSONDecodeError, UnicodeError) as error:
        cause = str(error)
    raise CritnodeError(f"{path} is damaged ({cause}); restore it, or delete {folder / COPY}")


def write_copy(folder: Path, setup: Setup, inputs: Inputs) -> list[Path]:
    """Bring the copy up to date. Returns the files that were too large to be part of it."""
    home, old = folder / COPY, read_manifest(folder)
    modules = {name: place_of(file.path) for name, file in setup.files.items()}
    held = _with_code(setup, inputs)
    text, objects, obstacle = _study_of(inputs, setup)
    name = Path(inputs.document.name).name if inputs.document.source else "experiment.yaml"
    study = place_of(inputs.document.folder / name)
    held[study] = Attachment(study, text)
    folders = {_import_folder(name, path) for name, path in modules.items()}
    copies = _layout({*held, *inputs.large}, {*folders, *inputs.names.values()})

    files = {copies[p]: File(sha256=sha, copied=False) for p, sha in inputs.large.items()}
    contents = {copies[path]: file for path, file in held.items()}
    contents |= {OBJECTS: Attachment(home / OBJECTS, objects)} if objects else {}
    for name, file in contents.items():
        is_copied = len(file.data) <= MOST_BYTES_OF_A_FILE
        checksum = hashlib.sha256(file.data).hexdigest()
        files[name] = File(sha256=checksum, executable=file.is_executable, copied=is_copied)
    others = (name for name in setup.imports if name not in inputs.plugins)
    manifest = Manifest(
        study=copies[study],
        from_mapping=inputs.document.source is None,
        obstacle=obstacle,
        files=dict(sorted(files.items())),
        names={name: copies[path] for name, path in inputs.names.items()},
        patterns=inputs.patterns,
        absent=sorted(inputs.absent),
        import_folders=sorted(copies[folder] for folder in folders),
        imports={name: copies[modules[name]] if name in modules else None for name in others},
        programs={program.name: checksum for program, checksum in inputs.programs.items()},
        graphs=inputs.graphs,
        versions=library_versions(inputs.libraries) | versions(),
    )
    _store(home, manifest, contents, old, {*held, *inputs.large})
    return [path for path, name in copies.items() if name in files and not files[name].copied]


def _with_code(setup: Setup, inputs: Inputs) -> dict[Path, Attachment]:
    """The files that were read, the user's modules, and the data that any code names."""
    modules = {place_of(file.path): file for file in setup.files.values()}
    scripts = [inputs.files[path] for path in inputs.of_strategies if path.suffix == ".py"]
    for code in *modules.values(), *scripts:
        for path in data_beside(code):
            with suppress(CritnodeError):  # it may be a file that the code never opens
                inputs.keep(path)
    return inputs.files | modules


def _study_of(inputs: Inputs, setup: Setup) -> tuple[bytes, bytes | None, str | None]:
    """Its text; a pickle of what no text can hold; and why there is none, if that failed."""
    document, cells = inputs.document, setup.cells.unpacked()
    data, text = None, document.source
    if text is None:
        written = _as_written(document.data)
        text = as_yaml(written if _is_plain(written) else _readable(written)).encode()
        if not _is_plain(written) or len(text) > MOST_BYTES // 10:
            data = document.data
            text = f"# For reading only. The study that runs is in {OBJECTS}.\n".encode() + text
    if data is None and not cells:
        return text, None, None
    try:
        return text, Packed((data, cells)).data, None
    except CritnodeError as error:
        return text, None, f"the study holds an object that cannot be saved ({error.__cause__})"


def _as_written(value: Any, is_strategy: bool = False) -> Any:
    """Paths as text, except in a strategy, where a part may tell the two apart."""
    if isinstance(value, dict):
        return {k: _as_written(v, is_strategy or k == "strategies") for k, v in value.items()}
    if isinstance(value, list):
        return [_as_written(item, is_strategy) for item in value]
    return value.as_posix() if isinstance(value, PurePath) and not is_strategy else value


def _readable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _readable(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return list(map(_readable, value))
    if isinstance(value, Part):
        return _readable(value.configuration())
    return value if _is_plain(value) else as_text(value)


def _is_plain(value: Any) -> bool:
    """Whether YAML gives it back as it is."""
    if type(value) is dict:
        return all(type(key) is str and _is_plain(item) for key, item in value.items())
    if type(value) is list:
        return all(map(_is_plain, value))
    return (
        value is None
        or type(value) in (str, int, bool)
        or (type(value) is float and isfinite(value))
    )


def _import_folder(module: str, path: Path) -> Path:
    """The folder from which the module is found by its name."""
    depth = module.count(".") + (path.name == "__init__.py")
    return path.parents[min(depth, len(path.parents) - 1)]


def _layout(files: set[Path], others: set[Path]) -> dict[Path, str]:
    """Each path from the deepest folder that holds them all. `others` may be folders."""
    folders = {path.parent for path in files} | others - files
    try:
        depth = len(Path(os.path.commonpath(list(folders))).parts)
    except ValueError:  # on several drives
        depth = 0
    return {
        path: PurePosixPath("files", *(p.strip(":\\/") for p in path.parts[depth:])).as_posix()
        for path in files | others
    }


def _store(
    home: Path, manifest: Manifest, contents: dict[str, Attachment], old: Manifest | None,
    originals: set[Path],
) -> None:  # fmt: skip
    """Only files that an earlier manifest lists are deleted, and none that the study reads."""
    for name, file in contents.items():
        if manifest.files[name].copied and not file.is_at(path := home / name):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, file.data)
            if file.is_executable:
                make_executable(path)
    for name, was in old.files.items() if old else ():
        now = manifest.files.get(name)
        is_stale = now is None or (not now.copied and now.sha256 != was.sha256)
        place = place_of(home / name)
        if is_stale and was.copied and place not in originals and home.resolve() in place.parents:
            place.unlink(missing_ok=True)
    pinned = {
        k: v for k, v in manifest.versions.items() if k not in ("python", "build", "processor")
    }
    write_whole(home / "requirements.txt", "".join(f"{k}=={v}\n" for k, v in pinned.items()))
    write_whole(home / _MANIFEST, json.dumps(manifest.model_dump(), indent=1) + "\n")


def damage(folder: Path, manifest: Manifest) -> list[str]:
    """A line for each file of the copy that is missing, or is not what the study read."""
    lines = []
    for name, file in manifest.files.items():
        if not is_file(path := folder / COPY / name):
            why = "is missing" if file.copied else "was too large to be copied; put it there"
            lines.append(f"{path} {why} (SHA-256 {file.sha256})")
        elif checksum_of(path) != file.sha256:
            lines.append(f"{path} has changed since the study ran (its SHA-256 was {file.sha256})")
    return lines
