"""What makes a printed side one pack's own: its QR symbols, its printed code and its participant."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
import zxingcpp

from templates.definition.layout import PageLayout, Rect
from templates.stamping.pack_code import PageCode
from templates.typesetting.sheet import QR_MODULES, QUIET_MODULES
from tickscan_base.typeface import POINTS_PER_MM, Type

_SMALLEST_PT = 7.0


def stamp(canvas: Any, page: PageLayout, code: PageCode, addressee: str) -> None:
    symbol = _symbol_path(code)
    for place in page.qr_codes:
        module = place.width_mm / QR_MODULES * POINTS_PER_MM
        x, top = place.x_mm * POINTS_PER_MM, (page.height_mm - place.y_mm) * POINTS_PER_MM
        side = QR_MODULES + 2 * QUIET_MODULES
        quiet_zone = f"1 g {-QUIET_MODULES} {-QUIET_MODULES} {side} {side} re f 0 g"
        canvas.addLiteral(f"q {module:.4f} 0 0 {-module:.4f} {x:.3f} {top:.3f} cm {quiet_zone} {symbol} f Q")
    if page.printed_code:
        _write(canvas, page, page.printed_code, code.text(), smallest_pt=0)  # a code that is cut is no code
    if page.participant_line and addressee:
        _write(canvas, page, page.participant_line, addressee, smallest_pt=_SMALLEST_PT)


def _symbol_path(code: PageCode) -> str:
    """The dark modules as one path, since separate fills leave hairlines between them."""
    symbol = zxingcpp.create_barcode(code.payload(), zxingcpp.BarcodeFormat.QRCode, ec_level="Q", version=2)
    dark = np.asarray(zxingcpp.write_barcode_to_image(symbol, add_quiet_zones=False)) < 128
    assert dark.shape == (QR_MODULES, QR_MODULES)
    rows, edges = np.nonzero(np.diff(dark, axis=1, prepend=False, append=False))
    return " ".join(map(_run, rows[::2].tolist(), edges[::2].tolist(), edges[1::2].tolist()))


@cache
def _run(y: int, start: int, end: int) -> str:
    return f"{start} {y} {end - start} 1 re"


def _write(canvas: Any, page: PageLayout, line: Rect, text: str, *, smallest_pt: float) -> None:
    size_pt = round(line.height_mm / Type(1).line_mm, 1)
    fitting_pt = line.width_mm / Type(1).width_mm(text) * 0.999
    type = Type(max(min(size_pt, fitting_pt), min(size_pt, smallest_pt)))
    top_mm = page.height_mm - line.y_mm
    # A blank that was made from a printed pack has that pack's code in this place.
    box = (line.x_mm, top_mm - line.height_mm, line.width_mm, line.height_mm)
    canvas.addLiteral(f"q 1 g {' '.join(f'{mm * POINTS_PER_MM:.2f}' for mm in box)} re f Q")
    canvas.setFont(type.font_name, type.size_pt)
    baseline = (top_mm - Type(size_pt).baseline_mm) * POINTS_PER_MM
    canvas.drawString(line.x_mm * POINTS_PER_MM, baseline, type.shortened(text, line.width_mm))
