"""Pictures of pages, answers, notes and blanks."""

from __future__ import annotations

from fastapi import APIRouter
from starlette.exceptions import HTTPException
from starlette.responses import Response

from review_ui.visit import Reader, Reviewer, Visit
from study.review import page_pictures
from study.review.blind_checks import blind_question

router = APIRouter(prefix="/pictures")
_ZOOMABLE_PX_PER_MM = 8.0


def jpeg(picture: bytes) -> Response:
    return Response(picture, media_type="image/jpeg")


def _admit(visit: Visit, role: str) -> None:
    if not visit.may(role):
        raise HTTPException(403, f"This side may show a name and address, so it needs the role of {role}.")


@router.get("/pages/{page}")
def whole_page(page: int, visit: Reader) -> Response:
    _admit(visit, page_pictures.role_to_see(visit.study, page))
    return jpeg(page_pictures.page_picture(visit.study, page, px_per_mm=_ZOOMABLE_PX_PER_MM))


@router.get("/pages/{page}/readings")
def readings(page: int, visit: Reader) -> Response:
    _admit(visit, page_pictures.role_to_see(visit.study, page))
    return Response(page_pictures.overlay_picture(visit.study, page), media_type="image/png")


@router.get("/pages/{page}/answers/{instrument}/{item}")
def answer(page: int, instrument: str, item: str, visit: Reader) -> Response:
    _admit(visit, page_pictures.role_to_see(visit.study, page))
    return jpeg(page_pictures.answer_picture(visit.study, page, instrument, item))


@router.get("/notes/{note}")
def margin_note(note: int, visit: Reader) -> Response:
    _admit(visit, page_pictures.role_to_see_note(visit.study, note))
    return jpeg(page_pictures.note_picture(visit.study, note))


@router.get("/forms/{form}/{number}")
def blank(form: int, number: int, visit: Reader) -> Response:
    return jpeg(page_pictures.blank_picture(visit.study, form, number))


@router.get("/checks/{check}/crop")
def blind_crop(check: int, visit: Reviewer) -> Response:
    asked = blind_question(visit.study, check)
    return jpeg(page_pictures.area_picture(visit.study, asked.page, asked.area))


@router.get("/checks/{check}/page")
def blind_page(check: int, visit: Reviewer) -> Response:
    page = blind_question(visit.study, check).page
    return jpeg(page_pictures.page_picture(visit.study, page, px_per_mm=_ZOOMABLE_PX_PER_MM))
