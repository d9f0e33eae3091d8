"""The `tickscan` command."""

from __future__ import annotations

import gc
import io
import os
import sys


def main() -> None:
    # Set before numpy loads, here and in every worker: its own threads only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # imports make many objects and little garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows would use a code page in a pipe

    from tickscan import shadows

    shadows.leave_current_folder()
    try:
        shadows.refuse_shadows()
    except ImportError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)

    from tickscan.cli import app

    try:
        app(prog_name="tickscan")
    finally:
        gc.freeze()  # or Python would search all those objects for garbage several times on its way out


if __name__ == "__main__":
    main()
