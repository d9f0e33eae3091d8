"""What came back, what is missing, and what to do next."""

from __future__ import annotations

from fastapi import APIRouter
from starlette.responses import Response

from review_ui.visit import Reader
from study.postal.due import due
from study.postal.protocol import get_protocol
from study.status import status
from study.store.locks import location_warning

router = APIRouter()


@router.get("/")
def home(visit: Reader) -> Response:
    study, in_charge = visit.study, visit.may("administrator")
    return visit.page(
        "home",
        study=status(study),
        due=due(study) if in_charge and get_protocol(study) else None,
        warning=location_warning(study.folder) if in_charge else "",
    )
