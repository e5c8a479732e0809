"""`results.sqlite`: every run ever done in a folder, and which of them the study now wants."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..framework import CritnodeError
from .jobs import to_json
from .records import Record, Runs

FORMAT = 1
_APPLICATION = 0x63726974  # "crit"
_SECONDS_TO_WAIT_FOR_READERS = 120
_SCALARS = (
    "status", "error", "objective", "feasible", "bound", "seconds", "evaluations", "stopped_by",
    "graph_checksum",
)  # fmt: skip
_DOCUMENTS = ("configuration", "versions", "details", "front", "trace", "operators")  # JSON
_COLUMNS = ("key", "seed", *_SCALARS, *_DOCUMENTS)
_TABLES = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
CREATE TABLE study (name TEXT);
CREATE TABLE plan (instance TEXT, strategy TEXT, published, key TEXT);
CREATE TABLE runs ({", ".join(_COLUMNS)}, PRIMARY KEY (key));
COMMIT;
"""
# A store may lack these, and a release that does not know them is not disturbed by them.
_LATER_TABLES = """
BEGIN;
CREATE TABLE IF NOT EXISTS logs (key TEXT PRIMARY KEY, rows TEXT);
CREATE TABLE IF NOT EXISTS sweeps (
    instance TEXT, strategy TEXT, parameters TEXT, stems TEXT, PRIMARY KEY (instance, strategy)
);
CREATE TABLE IF NOT EXISTS tracebacks (key TEXT PRIMARY KEY, text TEXT);
CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT);
COMMIT;
"""


class Planned(NamedTuple):
    instance: str
    strategy: str
    published: float | None
    key: str
    parameters: Mapping[str, Any] = {}
    stems: Sequence[str] = ()


class Store:
    def __init__(self, database: sqlite3.Connection, path: Path) -> None:
        self._database, self._folder = database, path.absolute().parent

    @property
    def name(self) -> str:
        return str(
            self._database.execute("SELECT coalesce(max(name), '') FROM study").fetchone()[0]
        )

    @property
    def planned(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM plan").fetchone()[0])

    @property
    def settings(self) -> dict[str, Any]:
        """What the report needs to know of the study."""
        return {name: json.loads(value) for name, value in self._later("settings")}

    def plan(
        self, name: str, rows: Iterable[Planned], settings: Mapping[str, Any] | None = None
    ) -> None:
        """Say which runs make up the study, in place of any earlier one."""
        with self._database as database:
            for table in "study", "plan", "sweeps", "settings":
                database.execute(f"DELETE FROM {table}")
            database.execute("INSERT INTO study VALUES (?)", (name,))
            self._extend(rows, settings or {})

    def extend(self, rows: Iterable[Planned], settings: Mapping[str, Any] | None = None) -> None:
        with self._database:
            self._extend(rows, settings or {})

    def _extend(self, rows: Iterable[Planned], settings: Mapping[str, Any]) -> None:
        planned, insert = [Planned(*row) for row in rows], self._database.executemany
        series = {row[:2]: row[4:] for row in planned}
        swept = [(*labels, *map(to_json, rest)) for labels, rest in series.items()]
        insert("INSERT INTO plan VALUES (?, ?, ?, ?)", (row[:4] for row in planned))
        insert("INSERT OR REPLACE INTO sweeps VALUES (?, ?, ?, ?)", swept)
        named = ((name, to_json(value)) for name, value in settings.items())
        insert("INSERT OR REPLACE INTO settings VALUES (?, ?)", named)

    def _later(self, table: str, key: str | None = None) -> list[Any]:
        if not self._database.execute(
            "SELECT 1 FROM sqlite_master WHERE name = ?", (table,)
        ).fetchone():
            return []
        query = f"SELECT * FROM {table}" + " WHERE key = ?" * (key is not None)
        return self._database.execute(query, () if key is None else (key,)).fetchall()

    def outcome(self, key: str) -> tuple[float | None, str | None]:
        """A run's objective if it was feasible, and its error."""
        query = "SELECT CASE WHEN feasible THEN objective END, error FROM runs WHERE key = ?"
        objective, error = self._database.execute(query, (key,)).fetchone()
        return objective, error

    def log(self, key: str) -> list[dict[str, Any]]:
        return [row for _, rows in self._later("logs", key) for row in json.loads(rows)]

    def finished(self) -> dict[str, float]:
        """The seconds of each run that ended well, by its key."""
        return dict(self._database.execute("SELECT key, seconds FROM runs WHERE status = 'ok'"))

    def has_finished_with(self, word: str) -> bool:
        """Whether a run that ended well has this text in its configuration, also after an `=`."""
        query = "SELECT 1 FROM runs WHERE status = 'ok' AND instr(configuration, ?) LIMIT 1"
        texts = {to_json(spelt)[1:] for spelt in (word, Path(word))}
        forms = (start + text for start in '"=' for text in texts)
        return any(self._database.execute(query, (form,)).fetchone() for form in forms)

    def add(self, runs: Sequence[dict[str, Any]]) -> None:
        """Store runs, all or none. A run takes the place of its failed attempt."""
        marks = ", ".join("?" * len(_COLUMNS))
        rows = ([_stored(name, run.get(name)) for name in _COLUMNS] for run in runs)
        logs = ((run["key"], to_json(run["log"])) for run in runs if run.get("log"))
        with self._database as database:
            database.executemany(f"INSERT OR REPLACE INTO runs VALUES ({marks})", rows)
            database.executemany("INSERT OR REPLACE INTO logs VALUES (?, ?)", logs)
            for run in runs:
                database.execute("DELETE FROM tracebacks WHERE key = ?", (run["key"],))
                if text := _stored("traceback", run.get("traceback")):
                    database.execute("INSERT INTO tracebacks VALUES (?, ?)", (run["key"], text))

    def tracebacks(self) -> dict[str, list[str]]:
        """Each distinct traceback of the planned runs that failed, with the runs that have it."""
        texts, found = dict(self._later("tracebacks")), dict[str, list[str]]()
        query = (
            "SELECT key, strategy, instance, seed FROM plan JOIN runs USING (key) "
            "WHERE status != 'ok' ORDER BY plan.rowid"
        )
        for key, strategy, instance, seed in self._database.execute(query):
            if key in texts:
                found.setdefault(texts[key], []).append(f"{strategy} on {instance}, seed {seed}")
        return found

    def records(self) -> Runs:
        """The planned runs that have been done, in the file's order."""
        names = ("instance", "strategy", "published", *_COLUMNS)
        query = f"SELECT {', '.join(names)} FROM plan JOIN runs USING (key) ORDER BY plan.rowid"
        swept = {
            (instance, strategy): {"parameters": json.loads(values), "stems": json.loads(stems)}
            for instance, strategy, values, stems in self._later("sweeps")
        }
        records = Runs()
        for row in self._database.execute(query).fetchall():
            run = dict(zip(names, row, strict=True))
            documents = {name: json.loads(text) for name in _DOCUMENTS if (text := run.pop(name))}
            run["feasible"] = None if run["feasible"] is None else bool(run["feasible"])
            run["read_log"] = partial(_read_log, self._folder, run.pop("key"))
            records.append(Record(**run, **documents, **swept.get(row[:2], {})))
        return records


def _read_log(folder: Path, key: str) -> list[dict[str, Any]]:
    with reading(folder) as store:
        return store.log(key)


def written_by_runs(folder: Path, names: Iterable[str]) -> set[str]:
    """Those of the names that stand as they are, and not as a checksum, in a finished run."""
    if not store_path(folder).exists():
        return set()
    with reading(folder) as store:
        return set(filter(store.has_finished_with, names))


def store_path(folder: Path) -> Path:
    return folder / "results.sqlite"


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    """The store in a folder, even while a study is writing to it."""
    path = store_path(folder)
    if not path.is_file() or not path.stat().st_size:
        raise CritnodeError(f"{folder} holds no results; `critnode run` writes them")
    with _opened(path) as database:
        _check_format(database, path)
        yield Store(database, path)


@contextmanager
def writing(folder: Path) -> Iterator[Store]:
    """The store in a folder, made if need be, with no other writer."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CritnodeError(f"cannot make the folder {folder}: {error.strerror}") from None
    path = store_path(folder)
    with _locked(folder), _opened(path) as database:
        if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            database.executescript(_TABLES)
        _check_format(database, path)
        database.executescript(_LATER_TABLES)
        yield Store(database, path)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """SQLite's own lock works on every system, and dies with its process."""
    with _opened(folder / ".lock", patience=0) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise CritnodeError(
                f"{folder} is busy: another `critnode run` is writing to it; "
                "wait for that one, or choose another folder"
            ) from None
        yield


@contextmanager
def _opened(
    path: Path, patience: float = _SECONDS_TO_WAIT_FOR_READERS
) -> Iterator[sqlite3.Connection]:
    # The default journal, as a write-ahead log is unsafe on a cluster's network disk.
    try:
        with closing(sqlite3.connect(path, timeout=patience)) as database:
            yield database
    except sqlite3.DatabaseError as error:
        raise CritnodeError(f"cannot use {path}: {error}") from error


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise CritnodeError(f"{path} was not written by critnode")
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
        raise CritnodeError(
            f"{path} has format {version}, and this release reads up to {FORMAT}; upgrade critnode"
        )


def _stored(column: str, value: Any) -> Any:
    if value is not None and column in _DOCUMENTS:
        return to_json(value)
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    return float(value) if isinstance(value, int) and abs(value) >= 2**63 else value
