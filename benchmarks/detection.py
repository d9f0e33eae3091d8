"""How many of a blank's tick boxes `detect` finds, and how many that it finds are none."""

from __future__ import annotations

from omr.detect.draft import draft_form
from templates.definition.form import Form
from templates.definition.layout import Box, PageLayout


def detection_counts(form: Form) -> tuple[int, int, int]:
    """The form's boxes, those of them found, and the tick boxes found that the form's layout lacks."""
    wanted = found = spurious = 0
    drafted = draft_form(form.blank, len(form.layout.pages)).layout
    for page, draft in zip(form.layout.pages, drafted.pages, strict=True):
        hits = {(a, b) for a in page.boxes for b in draft.boxes if _same(a, page, b, draft)}
        wanted += len(page.boxes)
        found += len({a for a, _ in hits})
        spurious += sum(box.kind != "text" for box in set(draft.boxes) - {b for _, b in hits})
    return wanted, found, spurious


def _same(box: Box, page: PageLayout, drafted: Box, draft: PageLayout) -> bool:
    x, y = drafted.centre_mm
    apart_mm = (
        x * page.width_mm / draft.width_mm - box.centre_mm[0],
        y * page.height_mm / draft.height_mm - box.centre_mm[1],
    )
    return box.kind == drafted.kind and max(map(abs, apart_mm)) < 1
