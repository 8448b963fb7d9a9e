"""Writes a study's output folder: a CSV and pictures of each figure, a CSV of all trials, and a summary."""

import csv
import io
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import AlreadyExists, output_file
from gscp_tui.formats.export import as_text
from gscp_tui.jobs.storage import read_json
from gscp_tui.studies import pictures
from gscp_tui.studies.figures import Figure, figures_of
from gscp_tui.studies.measures import Record, deviation, instance_key, truths
from gscp_tui.studies.plan import StudyPlan
from gscp_tui.studies.store import Study
from gscp_tui.studies.trials import Trial, all_trials
from gscp_tui.version import __version__

FORMAT = "gscp-study-summary/1"
SUMMARY, TRIALS = "summary.json", "trials.csv"
_FILE_ENDINGS = (".csv", ".json", ".xlsx", ".png", ".svg", ".pdf", ".jpg", ".jpeg", ".zip")
_PLACE = ("trial", "experiment", "instance", "groups", "resources", "log10_states", "solver", "seed")
_OUTCOME = ("status", "cost", "bound", "optimum", "deviation", "seconds", "steps", "evaluations")
_REMARKS = ("reference", "searched", "timed_out", "ended", "error")
_LAST = ("local_searches",)
"""After the settings, so that the columns before it keep their places."""


class Written(NamedTuple):
    """What a folder has got from a study."""

    files: list[str]
    trials: int
    """How many had ended by then."""
    no_font: str = ""
    """The characters that the PNG files spell as code points."""

    @property
    def has_pictures(self) -> bool:
        return any(name.rpartition(".")[2] in pictures.KINDS for name in self.files)

    @property
    def contents(self) -> str:
        """In words that promise no more than is there."""
        if not self.trials:
            return "only headings (no trial has ended)"
        return "CSV, SVG and PNG" if self.has_pictures else "only CSV"


def prepare_folder(folder: Path, plan: StudyPlan, overwrite: bool = False) -> None:
    """Makes the folder. Unasked, a study replaces only what a study of the same name has written there."""
    try:
        if folder.suffix.lower() in _FILE_ENDINGS and not folder.exists():
            raise InputError(
                f"a study writes a folder of files; name one without {folder.suffix}", file=folder
            )
        own = _own_files(folder, plan)
        folder.mkdir(parents=True, exist_ok=True)
        for name in _file_names(plan):
            if (folder / name).exists() and not (overwrite or name in own):
                raise AlreadyExists(
                    "the file exists; choose another folder, or use --force", file=folder / name
                )
    except (FileExistsError, NotADirectoryError):
        raise InputError("this is a file; name a folder", file=folder) from None
    except OSError as error:
        raise InputError(f"cannot write there: {(error.strerror or '').lower()}", file=folder) from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError("cannot write there: permission denied", file=folder)


def write_output(study: Study, folder: Path) -> Written:
    """Writes what the stored trials give, whether or not the study is finished.

    A figure with no point gets no pictures.
    """
    records = study.records()
    trials = [trial for trial in all_trials(study.plan, study.info.files) if trial.key in records]
    figures = figures_of(study.plan, records.values())
    contents = {TRIALS: csv_bytes(_trial_rows(trials, records))}
    contents |= {f"{figure.spec.name}.csv": csv_bytes(_figure_rows(figure)) for figure in figures}
    drawn = {figure.spec.name: pictures.pictures_of(figure) for figure in figures if figure.points}
    contents |= {f"{name}.{kind}": data for name, each in drawn.items() for kind, data in each.files.items()}
    no_font = "".join(sorted({character for each in drawn.values() for character in each.no_font}))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write there: {(error.strerror or '').lower()}", file=folder) from None
    left = [name for name in _own_files(folder, study.plan) if name not in (SUMMARY, *contents)]
    written = Written([SUMMARY, *contents], len(trials), no_font)
    # The first summary vouches for nothing, but marks the files as this study's if the writing is cut short.
    _write(folder / SUMMARY, _summary(study, written._replace(files=[SUMMARY]), [*left, *contents]))
    for name, data in contents.items():
        _write(folder / name, data)
    _write(folder / SUMMARY, _summary(study, written, left))
    return written


def written_in(folder: Path, study: Study) -> Written | None:
    """What this study last wrote there, as far as it is still there; None if nothing is."""
    summary = read_json(folder / SUMMARY) or {}
    files, done = _present(folder, summary.get("files")), summary.get("done")
    is_whole = summary.get("study") == study.id and isinstance(done, int) and TRIALS in files
    return Written(files, summary["done"], str(summary.get("no_font", ""))) if is_whole else None


def _write(path: Path, data: bytes) -> None:
    with output_file(path, overwrite=True) as file:
        file.write(data)


def _summary(study: Study, written: Written, outdated: list[str]) -> bytes:
    summary = {
        "format": FORMAT,
        "name": study.info.name,
        "study": study.id,
        "version": __version__,
        "quick": study.info.quick,
        "trials": study.info.trials,
        "done": written.trials,
        "files": written.files,
        "outdated": outdated,
        "no_font": written.no_font,
        "plan": study.info.plan,
    }
    return json.dumps(summary, indent=2).encode() + b"\n"


def _own_files(folder: Path, plan: StudyPlan) -> list[str]:
    summary = read_json(folder / SUMMARY) or {}
    if summary.get("format") != FORMAT or summary.get("name") != plan.name:
        return []
    return _present(folder, summary.get("files")) + _present(folder, summary.get("outdated"))


def _present(folder: Path, names: object) -> list[str]:
    listed = names if isinstance(names, list) else []
    return [name for name in listed if isinstance(name, str) and os.path.lexists(folder / name)]


def _file_names(plan: StudyPlan) -> list[str]:
    kinds = ("csv", *pictures.KINDS)
    return [SUMMARY, TRIALS, *(f"{figure.name}.{kind}" for figure in plan.figures for kind in kinds)]


def _figure_rows(figure: Figure) -> Iterator[Sequence[Any]]:
    spec = figure.spec
    has_log, (_, *names) = spec.x == "states", figure.columns.values()
    x = [spec.x] if spec.is_curve else _apart([spec.x], (spec.y, *names))
    yield [*x, *["log10_states"] * has_log, *_apart(spec.series, (*x, spec.y, *names)), spec.y, *names]
    for point in figure.points:
        log = [round(math.log10(point.x), 9)] if has_log else []
        values = (getattr(point, field) for field in figure.columns)
        numbers = [float(f"{value:.9g}") if isinstance(value, float) else value for value in values]
        yield [point.x, *log, *point.series, *numbers]


def _trial_rows(trials: list[Trial], records: Mapping[str, Record]) -> Iterator[Sequence[Any]]:
    """With every setting that the plan gave, so that ``generate`` and ``solve`` can repeat a row."""
    known = truths(records.values())
    drawn = list(dict.fromkeys(name for trial in trials for name in trial.source.generate or ()))
    given = list(dict.fromkeys(name for trial in trials for name in trial.settings.given))
    yield [
        *_PLACE,
        *_OUTCOME,
        *_REMARKS,
        *_apart(given, (*_PLACE, *_OUTCOME, *_REMARKS, *_LAST)),
        *(f"generate_{name}" for name in drawn),
        *_LAST,
    ]
    for trial in trials:
        record = records[trial.key]
        truth = known[instance_key(record)]
        values = record | {"optimum": truth.optimum, "deviation": deviation(record, truth)}
        yield [
            *map(values.get, (*_PLACE, *_OUTCOME, *_REMARKS)),
            *map(trial.settings.given.get, given),
            *map((trial.source.generate or {}).get, drawn),
            *map(record.get, _LAST),
        ]


def _apart(settings: Iterable[str], columns: Sequence[str]) -> list[str]:
    """A setting can have the name of another column, as the limit ``evaluations`` has."""
    return [f"set_{name}" if name in columns else name for name in settings]


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return as_text(value) if isinstance(value, str) else value
