"""Participants: importing, changing, withdrawing and erasing. An id, being any text, is sent as a field."""

from __future__ import annotations

from fastapi import APIRouter
from starlette.responses import Response

from review_ui.rendering import address
from review_ui.screen_words import counted
from review_ui.uploads import Uploads
from review_ui.visit import Administrator, Visit
from study.postal import participants
from study.postal.participant_tables import read_participants
from study.postal.protocol import get_protocol
from study.review.pack_view import list_packs
from study.upkeep.erasure import erase_participant
from tickscan_base.dates import DateOrder
from tickscan_base.errors import TickscanError

router = APIRouter(prefix="/participants")
_DATE_ORDERS: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}


@router.get("")
def participant_list(visit: Administrator) -> Response:
    people = participants.list_participants(visit.study, search=visit.text("search"), **visit.rows())
    return visit.page("participants", people=people, events=_events(visit))


@router.post("/import")
def import_table(visit: Administrator) -> Response:
    events, order = _events(visit), _DATE_ORDERS.get(visit.text("date_order"))
    with Uploads(visit) as uploads:
        table = read_participants(uploads.required("table", "a table"), events=events, date_order=order)
    dry_run, similar = visit.flag("dry_run"), visit.flag("allow_similar")
    report = participants.import_participants(
        visit.study, table.people, dry_run=dry_run, allow_similar=similar, who=visit.who
    )
    warnings = [*map(uploads.worded, table.warnings), *report.warnings()]
    if not events:
        warnings.append("With no protocol, no column was read as a date. Import again once there is one.")
    return visit.done("/participants", report.summary(dry_run), warnings=warnings, lines=report.changes)


@router.get("/one")
def participant_page(visit: Administrator) -> Response:
    person = participants.get_participant(visit.study, visit.text("id"))
    packs = list_packs(visit.study, participant=person.name, limit=None)
    return visit.page("participant", person=person, packs=packs, events=_events(visit))


@router.post("/change")
def change(visit: Administrator) -> Response:
    person = participants.get_participant(visit.study, visit.text("id"))
    events = {
        event: visit.day(f"event:{event}") for event in _events(visit) if f"event:{event}" in visit.sent
    }
    typed = {column: visit.text(f"detail:{column}").replace("\r\n", "\n") for column in person.details}
    details = {column: text for column, text in typed.items() if f"detail:{column}" in visit.sent}
    changed = participants.Participant(
        person.name, visit.text("site"), visit.text("language"), events, details
    )
    participants.import_participants(visit.study, [changed], who=visit.who)
    return visit.done(address("participants", "one", id=person.name), "Saved. Change your own table too.")


@router.post("/state")
def set_state(visit: Administrator) -> Response:
    name, state = visit.text("id"), visit.text("state")
    participants.set_state(visit.study, name, state, on=visit.day("on"), why=visit.text("why"), who=visit.who)
    said = "will get post again." if state == "active" else "will get no more post. Their data is kept."
    return visit.done(address("participants", "one", id=name), f"{name} {said}")


@router.post("/erase")
def erase(visit: Administrator) -> Response:
    if visit.text("confirm") != visit.text("id"):
        raise TickscanError("Nothing was erased. To confirm, type the participant’s id exactly.")
    done = erase_participant(visit.study, visit.text("id"), why=visit.text("why"), who=visit.who)
    warnings = ["Your own scan files, printed PDFs, mailing lists and earlier exports still hold their data."]
    warnings += done.warnings()
    if done.unknown_pages:
        warnings.append(f"{counted(done.unknown_pages, 'page')} not yet identified might be theirs.")
    erased = f"Erased {counted(done.packs, 'pack')} and {counted(done.pages, 'page')}."
    return visit.done("/participants", f"{erased} The trail records {done.recorded_as}.", warnings=warnings)


def _events(visit: Visit) -> tuple[str, ...]:
    protocol = get_protocol(visit.study)
    return protocol.events if protocol else ()
