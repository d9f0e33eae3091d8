"""Many more random histories than the tests run: python -m benchmarks.histories [FIRST_SEED [COUNT]]"""

from __future__ import annotations

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.study.histories import History

STEPS = 60


def main(first: int = 100, count: int = 20) -> None:
    done: Counter[str] = Counter()
    for seed in range(first, first + count):
        print(f"seed {seed}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            done += History(Path(folder), seed).run(STEPS)
    print(f"{count} histories of {STEPS} steps, with no value under the wrong person: {dict(done)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
