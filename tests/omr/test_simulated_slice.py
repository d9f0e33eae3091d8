"""A quick slice of `benchmarks.accuracy`, on seeds that are not kept apart."""

import pytest

from benchmarks.outcomes import Tally
from benchmarks.real_ink import digits_by
from benchmarks.simulated_pages import simulate, trial
from sample_scans.simulator.respondent import RealInk
from tests.shared_data import shared_path


@pytest.mark.parametrize(("instrument", "pages", "most_reviewed"), [("ticks", 70, 0.01), ("lines", 30, 0.1)])
def test_simulated_answers_are_never_silently_wrong(instrument, pages, most_reviewed):
    tally = Tally.of(trial(instrument, range(pages), awkward_share=0.1))
    assert (tally.lost, tally.wrong) == (0, 0)
    assert tally.plain_review_share <= most_reviewed
    assert tally.reviewed > tally.plain_reviewed


def test_numbers_by_a_writer_who_was_not_trained_on_are_read():
    real = RealInk(digits=digits_by(shared_path("real/digits.npz").parent, 11))
    tally = Tally.of(trial("numbers", range(25), real))
    assert (tally.lost, tally.wrong) == (0, 0)
    assert tally.plain_review_share <= 0.3


def test_a_seed_gives_the_same_page_each_time():
    assert simulate("ticks", 5) == simulate("ticks", 5) != simulate("ticks", 6)
