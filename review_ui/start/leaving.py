"""The way from a study back to the start page, or out of Tickscan."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from fastapi import APIRouter, Request
from starlette.responses import JSONResponse, Response

router = APIRouter()


@dataclass(frozen=True)
class WayOut:
    start_address: str
    quit: Callable[[], None]
    warning: str = ""
    """About the study's place. A terminal would have shown it."""


@router.post("/quit")
def quit_tickscan(request: Request) -> Response:
    """It needs no role: only this computer can reach it, and the start page has no accounts."""
    request.app.state.way_out.quit()
    return JSONResponse({})
