"""A page that was cut out of a scan file, rid of all that it carries of the file's other pages.

Many copiers write PDFs whose pages share one list of resources, so a page cut out brings every image along.
"""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from omr.decoding.encoded_page import EncodedPage

if TYPE_CHECKING:
    import pikepdf

_SHOWN = {"/Type", "/Parent", "/MediaBox", "/CropBox", "/Rotate", "/UserUnit", "/Resources", "/Contents"}
_OVERHANG = 0.05
"""An image that reaches further than this share beyond its page may show another page there."""


def alone(scan: EncodedPage) -> EncodedPage:
    """Its own images untouched where that is provably all, and otherwise a picture of what it shows."""
    if scan.suffix != ".pdf":
        return scan
    import pikepdf

    try:
        with pikepdf.open(io.BytesIO(scan.data)) as document:
            page = document.pages[0]
            plain = not page.obj.get("/Annots")
            page.remove_unreferenced_resources()
            for key in set(page.obj.keys()) - _SHOWN - {"/Group"}:
                del page.obj[key]
            document.save(written := io.BytesIO(), deterministic_id=True, compress_streams=False)
        with pikepdf.open(io.BytesIO(written.getvalue())) as document:
            if plain and _images_in(document) <= _images_shown(written.getvalue()):
                return EncodedPage(scan.number, written.getvalue())
    except pikepdf.PdfError:
        pass  # PDFium has read it, and so can draw it
    return EncodedPage(scan.number, _picture(scan.data))


def _images_in(document: pikepdf.Pdf) -> int:
    import pikepdf

    streams = [thing for thing in document.objects if isinstance(thing, pikepdf.Stream)]
    images = [stream for stream in streams if stream.get("/Subtype") == "/Image"]
    masks = [image.get(key) for image in images for key in ("/Mask", "/SMask")]
    return len(images) - len({mask.objgen for mask in masks if isinstance(mask, pikepdf.Stream)})


def _images_shown(data: bytes) -> int:
    """Those that lie within the page."""
    import pypdfium2 as pdfium

    from tickscan_base.pdfium_lock import PDFIUM_LOCK

    with PDFIUM_LOCK, pdfium.PdfDocument(data) as document:
        page = document[0]
        left, bottom, right, top = page.get_bbox()
        spare = _OVERHANG * max(page.get_size())
        boxes = [image.get_bounds() for image in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])]
    return sum(max(left - a, bottom - b, c - right, d - top) < spare for a, b, c, d in boxes)


def _picture(data: bytes) -> bytes:
    import cv2

    from omr.decoding.pdf_pixels import pdf_pixels

    return cv2.imencode(".png", pdf_pixels(data, 0, sharp=True))[1].tobytes()
