"""What to post today, and printing it."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path

from sqlalchemy import select

from study.postal.holds import HELD, held_participants
from study.postal.issuing import Order, PrintRun, issue
from study.postal.periods import plus
from study.postal.protocol import Protocol, Wave
from study.postal.returns import ReturnJudge, event_date
from study.store.database import ConflictError, Row, Transaction
from study.store.folder import Study
from study.store.forms import find_form
from study.store.schema import packs, participants
from templates.typesetting.in_words import date_in_words
from templates.typesetting.letters import fill_letter
from tickscan_base.errors import LayoutError, StudyError
from tickscan_base.typeface import unprintable

MISSED_ARE_SHOWN_FOR = timedelta(weeks=8)


@dataclass(frozen=True)
class Posting:
    participant: str
    site: str
    language: str
    wave: str
    form: str
    reminder: bool
    due_on: date
    last_day: date | None
    obstacle: str = ""
    """Why it cannot be printed, if so."""


@dataclass
class Due:
    today: date
    to_post: list[Posting] = field(default_factory=list)
    blocked: list[Posting] = field(default_factory=list)
    missed: list[Posting] = field(default_factory=list)
    """Those whose last day went by unprinted, in the last eight weeks."""


def due(study: Study, *, on: date | None = None, site: str | None = None) -> Due:
    with study.reading() as db:
        return _Planner(db, on or study.today(), site).due


def print_due(
    study: Study,
    output: Path,
    *,
    mailing_list: Path | None = None,
    manifest: Path | None = None,
    site: str | None = None,
    booklet: bool = False,
    who: str | None = None,
) -> tuple[Due, PrintRun | None]:
    """Print all that is due, each pack behind its letter, and record it as posted today."""
    with study.reading() as db:
        plan = _Planner(db, study.today(), site)
    if not plan.orders:
        return plan.due, None
    if output.exists():
        raise StudyError(
            f"{output} exists, and may hold packs that are not posted yet. Give a new file name."
        )

    def still_due(db: Transaction) -> None:
        if _Planner(db, plan.due.today, site).orders != plan.orders:
            raise ConflictError(
                "What is due changed while it was being printed. Nothing was kept: try again."
            )

    mailing_list = mailing_list or output.with_name(f"{output.stem}_mailing.csv")
    run = issue(
        study,
        plan.orders,
        output,
        manifest=manifest,
        mailing_list=mailing_list,
        check=still_due,
        booklet=booklet,
        who=who,
    )
    return plan.due, run


def _refuse_unprintable(text: str) -> None:
    """Found while planning, it holds back one person's pack and not the whole day's."""
    if character := unprintable(text):
        line = next((line for line in text.splitlines() if character in line), "")
        raise StudyError(
            f"The font lacks {character!r} (U+{ord(character):04X}), in “{line[:60]}”. Spell it in "
            "Latin, Greek or Cyrillic letters, in the participants' table or in the protocol's letter."
        )


class _Planner:
    def __init__(self, db: Transaction, today: date, site: str | None) -> None:
        self.db, self.judge = db, ReturnJudge(db)
        if self.judge.protocol is None:
            raise StudyError(
                f"{db.study.folder} has no protocol yet. Give it one with `tickscan protocol set`."
            )
        self.protocol: Protocol = self.judge.protocol
        self.due, self.held = Due(today), held_participants(db)
        self.orders: list[Order] = []
        sent: dict[int, list[Row]] = defaultdict(list)
        for pack in db.run(select(packs).where(packs.c.participant > 0).order_by(packs.c.id)):
            sent[pack.participant].append(pack)
        active = select(participants).where(participants.c.state == "active").order_by(participants.c.id)
        people = db.all(active)
        if site is not None:
            people = [person for person in people if person.site.casefold() == site.casefold()]
            if not people:
                raise StudyError(f"No active participant has the site {site!r}. Check its spelling.")
        for person in people:
            for wave in self.protocol.waves:
                self._consider(person, wave, sent[person.id])

    def _consider(self, person: Row, wave: Wave, sent: Sequence[Row]) -> None:
        own = [pack for pack in sent if pack.wave == wave.name]
        days = self._reminder_days(wave, own) if own else self._first_days(person, wave, sent)
        if days is None or days[0] > self.due.today:
            return
        first, last = days
        if wave.not_after and (event := event_date(person, wave.not_after)):
            last = min(last or event, event)
        language = person.language or self.protocol.language
        details = (person.name, person.site, language, wave.name, wave.form, bool(own), first, last)
        if last and last < self.due.today:
            if first <= last and self.due.today - last <= MISSED_ARE_SHOWN_FOR:
                self.due.missed.append(Posting(*details))
            return
        if person.id in self.held:
            self.due.blocked.append(Posting(*details, obstacle=HELD))
            return
        try:
            form = self._form(wave, language)
            letter = self._letter(wave.reminder_letter if own else wave.letter, person, language)
            _refuse_unprintable(f"{person.name}\n{letter or ''}")
        except (StudyError, LayoutError) as error:
            self.due.blocked.append(Posting(*details, obstacle=str(error)))
            return
        self.due.to_post.append(Posting(*details))
        self.orders.append(Order(form, person.name, wave.name, bool(own), letter))

    def _first_days(self, person: Row, wave: Wave, sent: Sequence[Row]) -> tuple[date, date | None] | None:
        if wave.if_returned and not any(p.wave == wave.if_returned and p.returned_on for p in sent):
            return None
        if wave.subset:
            # The second test holds even if the seed or the shares have been changed since.
            had_one = any((other := self.protocol.wave(pack.wave)) and other.subset for pack in sent)
            if self.protocol.subset_of(person.name) != wave.name or had_one:
                return None
        start = self.judge.date_of(person, wave.start)
        return (plus(start, wave.after), plus(start, wave.until) if wave.until else None) if start else None

    def _reminder_days(self, wave: Wave, own: Sequence[Row]) -> tuple[date, date | None] | None:
        if not wave.remind_after or any(
            pack.returned_on or pack.reminder or not pack.issued_on for pack in own
        ):
            return None
        posted = date.fromisoformat(max(pack.issued_on for pack in own))
        return plus(posted, wave.remind_after), plus(posted, wave.remind_until) if wave.remind_until else None

    def _form(self, wave: Wave, language: str) -> int:
        usual = language == self.protocol.language
        numbers = [
            find_form(self.db, wave.form, language),
            find_form(self.db, wave.form, "") if usual else None,
        ]
        if not any(numbers):
            how = "" if usual else f" --language {language}"
            raise StudyError(
                f"There is no form {wave.form} in {language}. Add it with `tickscan form add{how}`."
            )
        return max(number for number in numbers if number)

    def _letter(self, name: str, person: Row, language: str) -> str | None:
        if not self.protocol.letters:
            return None
        if language not in self.protocol.letters[name]:
            raise StudyError(f"The protocol has no {name} letter in {language}. Add one and set it again.")
        days = {event: event_date(person, event) for event in json.loads(person.events)}
        fields = json.loads(person.details) | {"participant": person.name, "site": person.site}
        for event, day in (days | {"today": self.due.today}).items():
            fields[event] = date_in_words(day, language) if day else ""
        return fill_letter(self.protocol.letters[name][language], fields)
