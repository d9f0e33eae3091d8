"""A few simulated returns with their truth, for the demo, and the simulator that makes them."""

from __future__ import annotations

import json
from pathlib import Path

from templates.definition.form import Form
from templates.definition.instrument import Instrument
from templates.definition.layout import Layout

FOLDER = Path(__file__).parent
RETURNS = FOLDER / "returns"
STUDY_ID = "DEM0"
WAVE = "baseline"
PARTICIPANTS = ("001", "002", "003", "004", "005")


def sample_form() -> Form:
    """The form as it was printed for the samples. A later release may lay it out differently."""
    stored = json.loads((FOLDER / "form.json").read_text("utf-8"))
    layout = Layout.model_validate(stored["layout"])
    instruments = tuple(Instrument.model_validate(instrument) for instrument in stored["instruments"])
    return Form(layout.form, instruments, layout, (FOLDER / "blank.pdf").read_bytes())
