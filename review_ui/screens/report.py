"""The psychometric report."""

from __future__ import annotations

import json
import re
from base64 import b64encode
from hashlib import sha256
from pathlib import Path

from fastapi import APIRouter
from starlette.responses import HTMLResponse, Response

from review_ui.downloads import links
from review_ui.rendering import address
from review_ui.visit import Reader, Visit
from scoring.psychometrics import options
from study import scratch
from study.database import NotFoundError

router = APIRouter(prefix="/report")


@router.get("")
def report_page(visit: Reader) -> Response:
    from study.reporting import report_choices

    return visit.page("report", choices=report_choices(visit.study), methods=options)


@router.post("")
def make_report(visit: Reader) -> Response:
    """The page that follows has the same choices, so that the next report is one change away."""
    from study.reporting import study_report

    report = study_report(visit.study, _options(visit))
    with scratch.filling(visit.study, "exported") as folder:
        page, figures = folder / "report.html", folder / "report.json"
        page.write_bytes(report.html().encode())
        figures.write_text(json.dumps(report.as_json(), indent=2), encoding="utf-8")
        (folder / ".choices").write_text(json.dumps(visit.sent.multi_items()), encoding="utf-8")
    return visit.done(address("report", folder.name))


@router.get("/{made}")
def made_report(made: str, visit: Reader) -> Response:
    from study.reporting import report_choices

    folder = _report(visit, made).parent
    files = links([folder / "report.html", folder / "report.json"])
    visit.sent = type(visit.sent)(json.loads((folder / ".choices").read_bytes()))
    return visit.page("report", choices=report_choices(visit.study), methods=options, made=made, files=files)


@router.get("/{made}/page")
def report_itself(made: str, visit: Reader) -> Response:
    """It is self-contained, so its policy admits its own style and plots, and no script."""
    html = _report(visit, made).read_bytes()
    styles = re.findall(rb"<style>(.*?)</style>", html, re.DOTALL)[:1]
    allowed = " ".join(f"'sha256-{b64encode(sha256(style).digest()).decode()}'" for style in styles)
    policy = (
        f"default-src 'none'; style-src {allowed}; img-src data:; "
        "form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
    )
    return HTMLResponse(html, headers={"Content-Security-Policy": policy})


def _report(visit: Visit, made: str) -> Path:
    page = scratch.find_folder(visit.study, "exported", made) / "report.html"
    if not page.exists():
        raise NotFoundError("There is no such report. Make it again.")
    return page


def _options(visit: Visit) -> options.ReportOptions:
    usual = options.ReportOptions()
    wave, retest, follow_up = (
        next(iter(visit.texts(name)), None) for name in ("wave", "retest", "follow_up")
    )
    return options.ReportOptions(
        instruments=sorted(visit.texts("instruments"), key=lambda name: name != visit.text("main")),
        wave=wave,
        retest=retest,
        follow_up=follow_up,
        ignore_windows=visit.flag("ignore_windows"),
        drop=visit.texts("drop"),
        factors=visit.number("factors"),
        extraction=visit.text("extraction") or usual.extraction,
        rotation=visit.text("rotation") or usual.rotation,
        factor_on=visit.text("factor_on") or usual.factor_on,
        variables=visit.texts("variables"),
        rasch_model=visit.text("rasch_model") or usual.rasch_model,
        comparators=visit.texts("comparators"),
        groups=visit.texts("groups"),
        anchors=visit.text("anchors").split(),
        reference=visit.text("reference") or None,
        list_people=visit.flag("list_people"),
    )
