"""The command line starts its workers before it knows whether it will need them."""

import multiprocessing

from study.intake.workers import FEW_BYTES, FEW_PAGES, started_early


def test_no_worker_starts_for_a_few_small_files_or_for_one_job(tmp_path):
    for number in range(FEW_PAGES):
        (tmp_path / f"{number}.jpg").touch()
    for jobs, paths in ((2, [tmp_path]), (2, [tmp_path / "absent.pdf"]), (1, [tmp_path] * 2)):
        with started_early(jobs, paths) as workers:
            assert workers is None


def test_workers_that_were_not_needed_end_with_the_command(tmp_path):
    (tmp_path / "batch.pdf").write_bytes(bytes(FEW_BYTES + 1))
    others = set(multiprocessing.active_children())
    with started_early(2, [tmp_path]):
        started = set(multiprocessing.active_children()) - others
        assert len(started) == 2
    assert [process.exitcode for process in started] == [0, 0]
