"""A form as it is frozen in a study: all that is needed to print it and to read it for ever."""

from __future__ import annotations

from dataclasses import dataclass

from templates.definition.instrument import Instrument, Item
from templates.definition.layout import Layout


@dataclass(frozen=True)
class Form:
    name: str
    instruments: tuple[Instrument, ...]
    layout: Layout
    blank: bytes
    """A PDF or an image file. Its nth page is the layout's page number n, with no pack code on it."""
    adopted: bool = False

    def item(self, instrument_id: str, item_id: str) -> Item:
        instrument = next(i for i in self.instruments if i.id == instrument_id)
        return next(item for item in instrument.items if item.id == item_id)
