"""What is refused in a PDF, before any of its pixels are decoded."""

from __future__ import annotations

import pypdfium2 as pdfium

from omr.decoding.encoded_page import check_size

DAMAGED = "the PDF is damaged. Scan the pages again, or print the PDF to a new one"


def check_images(page: pdfium.PdfPage) -> None:
    for image in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        check_size(*image.get_px_size())
