"""What keeps the suite quick, without changing what any test does."""

import gc
import os

import pytest

# As `tickscan.__main__` does. Each core has a test of its own, so a library's threads only get in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
gc.set_threshold(50_000)
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each command that a test starts compiles Tickscan anew


@pytest.fixture(autouse=True, scope="session")
def cheap_passwords():
    """Still Argon2id. Commands that run as processes of their own keep its real cost."""
    from argon2 import PasswordHasher

    from study.store import accounts

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(accounts, "_hasher", PasswordHasher(time_cost=1, memory_cost=64, parallelism=1))
        yield
