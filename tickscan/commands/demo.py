"""`tickscan demo`: the whole job on the sample scans."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tickscan.terminal import as_typed, counted, progress_bar, say
from tickscan_base.errors import StudyError

if TYPE_CHECKING:
    from study.store.folder import Study


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder for the demo's study.")] = Path(
        "tickscan-demo"
    ),
    no_serve: Annotated[
        bool, typer.Option("--no-serve", help="Stop before opening the review page.")
    ] = False,
) -> None:
    """Print packs, read sample returns and score them, then open the review page."""
    import sample_scans
    from study.exports import export
    from study.intake.scanning import scan
    from study.status import queue_counts
    from tickscan.commands.status import page_summary, waiting_lines

    with _demo_study(folder) as study:
        say(f"1. Printed {counted(len(sample_scans.PARTICIPANTS), 'pack')}: {folder / 'packs.pdf'}")
        with progress_bar("Reading") as bar:
            report = scan(study, [sample_scans.RETURNS], progress=bar)
        say(f"2. Read the simulated returns. {page_summary(report.pages)}.")
        for kind, name in (("answers", "answers.csv"), ("csv", "scores.csv")):
            export(study, kind, folder / name)
        say(f"3. Exported {folder / 'answers.csv'} and {folder / 'scores.csv'}.")
        say(f"4. Waiting for a person: {', '.join(waiting_lines(queue_counts(study))) or 'nothing'}.")
    if no_serve:
        say(f"Next: tickscan review {as_typed(folder)}")
        return
    from tickscan.commands.review import review

    review(folder)


def _demo_study(folder: Path) -> Study:
    """A new study with the samples' packs issued, or the one from an earlier demo."""
    import sample_scans
    from study.postal.issuing import print_packs
    from study.postal.participants import Participant
    from study.status import status
    from study.store.database import DATABASE_NAME
    from study.store.folder import Study
    from study.store.forms import add_form

    if (folder / DATABASE_NAME).exists():
        study = Study(folder)
        if study.id != sample_scans.STUDY_ID:
            study.close()
            raise StudyError(f"{folder} is a real study. Give the demo a new folder.")
    elif folder.is_dir() and any(folder.iterdir()):
        raise StudyError(f"{folder} holds other files. Give the demo a new folder.")
    else:
        study = Study.create(folder, study_id=sample_scans.STUDY_ID)
    if not status(study).packs["total"]:
        form = add_form(study, sample_scans.sample_form())
        people = [Participant(name) for name in sample_scans.PARTICIPANTS]
        print_packs(study, form, folder / "packs.pdf", people=people, wave=sample_scans.WAVE)
    return study
