"""Run a study again from its output folder alone, and compare the results."""

import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ..framework import CritnodeError, PluginError, load_plugin
from ..framework.registry import isolated
from ..framework.registry.plugin_imports import forget_neighbours, look_in
from ..framework.registry.plugins import explain
from ..writing.files import write_whole
from .agreement import LEVEL, Finding, as_table, compare, is_timed
from .attachments import make_executable
from .document import Document, read_document
from .inputs import COPY, Inputs
from .installing import register_cells
from .provenance import version_of
from .records import Record, Runs
from .runner import OnProgress, run_study
from .store import reading, store_path
from .study import Study, load_study
from .study_copy import OBJECTS, Manifest, damage, read_manifest
from .tuning.tuner import tune

AGREEMENT = "agreement.csv"
_MOST_NAMED = 10


class Rerun(NamedTuple):
    """`changes` are the versions, programs and graphs that are not those of the stored runs."""

    findings: list[Finding]
    changes: list[str]
    failed: int  # of the stored runs


def rerun(
    folder: Path,
    out: Path,
    *,
    tolerance: float,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnProgress | None = None,
) -> Rerun:
    """Do the runs that are stored in `folder` again in `out`. It runs the folder's code."""
    with reading(folder) as store:
        stored, is_tuning = store.records(), "tuning" in store.settings
    manifest = _sound_manifest(folder)
    if not stored:
        raise CritnodeError(f"{folder} holds no finished run to compare with")
    compared = _final_test(stored, folder) if is_tuning and is_timed(stored) else stored
    _check_out(folder, out)
    with _restored(folder / COPY, manifest) as inputs:
        if is_tuning:
            new = tune(
                inputs, out, workers=workers, scheduler=scheduler, on_progress=on_progress
            ).runs
        else:
            study = load_study(inputs)
            new = run_study(study, out, workers, scheduler, on_progress, _keys_of(stored, study))
    findings = compare(compared, new, tolerance)
    write_whole(out / AGREEMENT, as_table(findings).as_csv())
    changes = [*_versions(manifest, stored, new), *_inputs(manifest, inputs, stored, new)]
    return Rerun(findings, changes, sum(run.status != "ok" for run in compared))


def verdict(found: Rerun, tolerance: float) -> Iterator[str]:
    """The lines that tell a reader what changed, what differs, and how it was compared."""
    yield from (f"Changed: {change}." for change in found.changes)
    differing = [finding for finding in found.findings if finding.difference]
    for finding in differing[:_MOST_NAMED]:
        yield f"Differs: {finding.strategy} on {finding.instance}: {finding.difference}."
    if len(differing) > _MOST_NAMED:
        yield f"... and {len(differing) - _MOST_NAMED:,} more."
    by_means = (
        f"under a time limit, compared by their means, which differ if over {100 * tolerance:g}% "
        f"apart and significantly so at {LEVEL:.0%}"
    )
    for timed, how in (False, "compared exactly"), (True, by_means):
        if own := [finding for finding in found.findings if finding.is_timed == timed]:
            runs, same = sum(f.runs for f in own), sum(not f.difference for f in own)
            yield f"{runs:,} runs {how}: {same:,} of {len(own):,} strategy-instance pairs agree."
    gaps = [
        (abs(f.rerun / f.stored - 1), f)
        for f in found.findings
        if f.is_timed and f.stored and f.rerun is not None
    ]
    gap, widest = max(gaps, key=lambda pair: pair[0], default=(0, None))
    if gap and widest:  # with few seeds, even a wide one is not significant
        pair = f"{widest.strategy} on {widest.instance}"
        yield f"The widest gap between means is {gap:.1%}, for {pair}."
    if found.failed:
        yield f"{found.failed:,} of the stored runs had failed, so they have no result to compare."
    yield "The results differ." if differing else "The results agree."


def _sound_manifest(folder: Path) -> Manifest:
    if (manifest := read_manifest(folder)) is None:
        raise CritnodeError(
            f"{folder} holds no copy of its study in {COPY}/, as releases up to 0.2 wrote none; "
            f"`critnode run STUDY --out {folder}` adds it, and keeps the stored runs"
        )
    if manifest.obstacle:
        raise CritnodeError(f"{folder} cannot be run again: {manifest.obstacle}")
    if lines := damage(folder, manifest):
        raise CritnodeError("\n  ".join([f"{folder} cannot be run again:", *lines]))
    return manifest


def new_folder(folder: Path) -> Path:
    """A name beside it that is not taken, so that every run is really done again."""
    base = folder if folder.name not in ("", "..") else folder.resolve()
    names = (f"{base.name}-rerun" + f"-{n}" * (n > 1) for n in count(1))
    return next(path for path in map(base.parent.joinpath, names) if not path.exists())


def _check_out(folder: Path, out: Path) -> None:
    """It may hold no results, unless they are those of a rerun that is to be resumed."""
    whole = folder.resolve()
    if out.resolve() == whole or out.resolve().is_relative_to(whole / COPY):
        raise CritnodeError(f"a rerun may not write to {out}, which it reads; choose a new folder")
    if store_path(out).exists():
        with reading(out) as store:
            if not store.settings.get("rerun"):
                raise CritnodeError(f"{out} holds the results of a study; choose a new folder")


@contextmanager
def _restored(home: Path, manifest: Manifest) -> Iterator[Inputs]:
    """The study with its names leading to the copies, and the parts that its session had."""
    home = home.resolve()
    for name in (name for name, file in manifest.files.items() if file.executable):
        with suppress(OSError):  # a zip file loses the bit
            make_executable(home / name)
    forget_neighbours()
    for folder in manifest.import_folders:
        look_in(home / folder)
    with isolated():
        try:
            document = _document(home, manifest)
        except CritnodeError:
            raise
        except Exception as error:
            made = f"Python {manifest.versions.get('python')}"
            reason = f"the study's code, saved under {made}, failed to load: {explain(error, None)}"
            raise PluginError(reason) from error
        yield Inputs(
            document,
            is_rerun=True,
            names={name: home / copy for name, copy in manifest.names.items()},
            patterns=dict(manifest.patterns),
            written=set(manifest.absent),
            former_programs=set(manifest.programs),
        )


def _document(home: Path, manifest: Manifest) -> Document:
    for name, copy in manifest.imports.items():
        if copy and "." not in name and name not in Path(copy).with_suffix("").parts:
            sys.modules[name] = load_plugin(home / copy)  # whose name depended on where it lay
        else:
            import_module(name)
    data = None
    if OBJECTS in manifest.files:
        data, cells = pickle.loads((home / OBJECTS).read_bytes())
        register_cells(cells)
    if data is None:
        return read_document(home / manifest.study)
    return Document(data, folder=(home / manifest.study).parent)


def _keys_of(stored: Runs, study: Study) -> set[str]:
    """Of the study's runs that there is a stored one to compare with."""
    wanted = {(run.instance, run.strategy, run.seed) for run in stored}
    return {
        job.key
        for series in study.series
        for job in series.jobs
        if (series.instance.label, series.strategy, job.seed) in wanted
    }


def _final_test(stored: Runs, folder: Path) -> list[Record]:
    """A timed tuning races other candidates each time, so only its outcome can be compared."""
    labels = "tuned", "defaults"
    if runs := [r for r in stored if r.strategy in labels or r.strategy.startswith("baseline ")]:
        return runs
    raise CritnodeError(f"the tuning in {folder} did not reach its final test")


def _versions(manifest: Manifest, stored: Runs, new: Runs) -> Iterator[str]:
    """By the runs' own records, as these tell of the workers; else by the manifest."""
    for name in dict.fromkeys([*manifest.versions, *(n for run in stored for n in run.versions)]):
        then, now = (
            {r.versions[name] for r in runs if name in r.versions} for runs in (stored, new)
        )
        then = then or {manifest.versions[name]}
        now = now or {version_of(name) or "not installed"}
        if then != now:
            what = "the digest of critnode's code" if name == "build" else name
            yield f"{what} was {' and '.join(sorted(then))}, and is {' and '.join(sorted(now))}"


def _inputs(manifest: Manifest, inputs: Inputs, stored: Runs, new: Runs) -> Iterator[str]:
    programs = {program.name: checksum for program, checksum in inputs.programs.items()}
    for name, checksum in manifest.programs.items():
        if programs.get(name, checksum) != checksum:
            yield f"the program {name} has another checksum"
    again = {(run.instance, run.strategy): run for run in new}
    pairs = [(run, again[key]) for run in stored if (key := (run.instance, run.strategy)) in again]
    differing = {
        "the graph differs in": [
            a.instance for a, b in pairs if a.graph_checksum != b.graph_checksum
        ],
        "the problem's settings differ in": [
            a.instance for a, b in pairs if _differ(a, b, "problem")
        ],
        "the settings differ for": [a.strategy for a, b in pairs if _differ(a, b, "strategy")],
        "the plug-ins' code differs for": [
            a.strategy for a, b in pairs if _differ(a, b, "plugins")
        ],
    }
    for what, labels in differing.items():
        if names := list(dict.fromkeys(labels)):
            more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
            yield f"{what} {', '.join(map(repr, names[:_MOST_NAMED]))}{more}"


def _differ(one: Record, other: Record, key: str) -> bool:
    return one.configuration.get(key) != other.configuration.get(key)
