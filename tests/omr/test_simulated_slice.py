"""A quick slice of `benchmarks.accuracy`, on seeds that are not kept apart."""

import pytest

from benchmarks.cases import handwritten
from benchmarks.outcomes import Tally
from benchmarks.real_ink import real_crosses
from benchmarks.simulated_pages import simulate, trial
from sample_scans.simulator.respondent import RealInk
from tests.shared_data import shared_path


@pytest.mark.parametrize(("instrument", "pages", "most_reviewed"), [("ticks", 25, 0.03), ("lines", 30, 0.1)])
def test_simulated_answers_are_never_silently_wrong(instrument, pages, most_reviewed):
    tally = Tally.of(trial(instrument, range(pages), awkward_share=0.1))
    assert (tally.lost, tally.wrong) == (0, 0)
    assert tally.plain_review_share <= most_reviewed
    assert tally.reviewed > tally.plain_reviewed


@pytest.mark.parametrize("kind", handwritten.KINDS)
def test_strangers_handwriting_is_read_in_part_and_never_wrongly(kind):
    seeds = range(3, 7)  # the writer of seed 2 has a 2 that is labelled 7
    tally = Tally.of(handwritten.written_trial(kind, shared_path("real/ink").parent, False, seeds))
    assert (tally.lost, tally.wrong) == (0, 0)
    assert tally.plain_review_share <= 0.8


def test_a_seed_gives_the_same_page_each_time():
    assert simulate("ticks", 5) == simulate("ticks", 5) != simulate("ticks", 6)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(6001149, id="N/A in a box, among scrawls"),
        pytest.param(6001729, id="a pale N/A whose N looks like a tick"),
        pytest.param(6001887, id="a 2 mm cross between two boxes"),
        pytest.param(6003170, id="a thin tick in the margin, past the last box"),
    ],
)
def test_an_answer_that_is_easily_overlooked_is_asked_about(seed):
    real = RealInk(crosses=real_crosses(shared_path("real/kit-crops.npz").parent))
    tally = Tally.of(trial("ticks", [seed], real))
    assert (tally.lost, tally.wrong) == (0, 0)
