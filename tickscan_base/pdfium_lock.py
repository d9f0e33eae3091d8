"""PDFium is not thread-safe, and the web application and Dask's workers have threads."""

import threading

PDFIUM_LOCK = threading.RLock()
"""Held for every use of pypdfium2, from opening a document to closing it."""
