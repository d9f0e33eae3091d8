"""The protocol, and what it makes due for the post."""

from __future__ import annotations

from fastapi import APIRouter
from starlette.responses import Response

from review_ui.downloads import HOW_TO_PRINT, links, printed_runs
from review_ui.screen_words import counted
from review_ui.uploads import Uploads
from review_ui.visit import Administrator, Reader
from study.postal import protocol as protocols
from study.postal.due import due, print_due
from study.postal.participants import list_participants
from study.store import scratch

router = APIRouter()


@router.get("/protocol")
def protocol_page(visit: Reader) -> Response:
    protocol = protocols.get_protocol(visit.study)
    text = protocols.protocol_text(protocol) if protocol else protocols.EXAMPLE.read_text(encoding="utf-8")
    return visit.page("protocol", protocol=protocol, text=text)


@router.post("/protocol")
def set_protocol(visit: Administrator) -> Response:
    typed = "".join(visit.texts("text")).replace("\r\n", "\n")
    with Uploads(visit) as uploads:
        protocol = protocols.load_protocol(uploads.one("file") or uploads.holding(typed.encode(), "The text"))
    warnings = protocols.protocol_warnings(visit.study, protocol)
    protocols.set_protocol(visit.study, protocol, who=visit.who)
    said = f"The protocol is set, with {counted(len(protocol.waves), 'wave')}."
    return visit.done("/protocol", said, warnings=warnings)


@router.get("/post")
def post_page(visit: Administrator) -> Response:
    study, site = visit.study, visit.text("site") or None
    found = due(study, on=visit.day("on"), site=site) if protocols.get_protocol(study) else None
    sites = {person.site for person in list_participants(study) if person.site and person.state == "active"}
    return visit.page("post", due=found, sites=sorted(sites), runs=printed_runs(study))


@router.post("/post")
def print_post(visit: Administrator) -> Response:
    study = visit.study
    with scratch.filling(study, "printed") as folder:
        pdf = folder / f"post-{study.today()}.pdf"
        found, run = print_due(study, pdf, site=visit.text("site") or None, who=visit.who)
    if run is None:
        return visit.done("/post", "Nothing is due any more. Somebody may have just printed it.")
    said = f"Made {counted(len(run.packs), 'pack')}, recorded as posted today. {HOW_TO_PRINT}"
    held_back = [f"Not printed for {posting.participant}: {posting.obstacle}" for posting in found.blocked]
    return visit.done("/post", said, warnings=[*run.warnings, *held_back], files=links(run.files))
