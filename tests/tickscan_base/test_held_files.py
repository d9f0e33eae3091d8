"""Files that another program has open. On Windows they really are held; elsewhere its refusal is imitated."""

import os
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from study.exports import export
from tests.recorded_study import Clinic
from tickscan_base import files
from tickscan_base.errors import TickscanError


@pytest.fixture
def hold(monkeypatch):
    held = set()

    def refusing(real):
        def call(*paths, **options):
            if held & {Path(path).name for path in paths}:
                raise PermissionError(13, "The file is being used by another process")
            return real(*paths, **options)

        return call

    if os.name != "nt":
        for name in ("replace", "unlink"):
            monkeypatch.setattr(os, name, refusing(getattr(os, name)))

    @contextmanager
    def holding(path, seconds=60):
        file = path.open("rb")
        held.add(path.name)

        def let_go():
            file.close()
            held.discard(path.name)

        (timer := threading.Timer(seconds, let_go)).start()
        try:
            yield
        finally:
            timer.cancel()
            let_go()

    return holding


@pytest.fixture
def path(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/data.csv").write_text("old")
    return tmp_path / "folder/data.csv"


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_replaced(hold, path):
    with hold(path, 0.1), files.atomic_write(path) as temporary:
        temporary.write_text("new")
    assert path.read_text() == "new"


def test_a_file_that_is_held_for_a_moment_is_deleted(hold, path):
    with hold(path, 0.1):
        files.delete(path)
    assert not path.exists()


def test_a_folder_goes_once_its_file_is_closed_and_says_so_until_then(hold, path, monkeypatch):
    with hold(path), monkeypatch.context() as patch:
        patch.setattr(files, "PATIENCE_SECONDS", 0.05)
        assert not files.delete_folder(path.parent)
    with hold(path, 0.1):
        assert files.delete_folder(path.parent)


windows_only = pytest.mark.skipif(os.name != "nt", reason="only Windows can be asked whether a file is open")


@pytest.mark.parametrize("name", ["data.csv", pytest.param("data_codebook.csv", marks=windows_only)])
def test_an_export_over_an_open_file_says_so_and_replaces_nothing(hold, path, tmp_path, monkeypatch, name):
    monkeypatch.setattr(files, "PATIENCE_SECONDS", 0.05)
    path.with_name("data_codebook.csv").write_text("old")
    with (
        Clinic(tmp_path).study as study,
        hold(path.with_name(name)),
        pytest.raises(TickscanError, match=f"{name} could not be written.*open in another program"),
    ):
        export(study, "csv", path)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old", "old"]
