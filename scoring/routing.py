"""Which items the form told a respondent to pass by, and which were answered all the same."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from templates.definition.instrument import Instrument, Item


@dataclass(frozen=True)
class Routing:
    skipped: frozenset[str]
    """Every item that a gate passes by, whether or not it was answered."""
    conflicts: Mapping[str, str]
    """The skipped items that were answered, each with the reason in plain words."""


def route(
    instrument: Instrument, answers: Mapping[str, str | None], *, pending: Collection[str] = ()
) -> Routing:
    """A gate that is blank or pending passes nothing by. One that is passed by takes its follow-ups along."""
    items = {item.id: item for item in instrument.items}
    closed_by: dict[str, Item] = {}
    for item in instrument.items:
        if item.asked_if is None:
            continue
        gate = items[item.asked_if.item]
        answer = answers.get(gate.id)
        if gate.id in closed_by:
            closed_by[item.id] = closed_by[gate.id]
        elif gate.id not in pending and _is_given(answer) and not item.asked_if.holds(str(answer)):
            closed_by[item.id] = gate
    conflicts = {
        item_id: _conflict(gate, str(answers[gate.id]))
        for item_id, gate in closed_by.items()
        if _is_given(answers.get(item_id))
    }
    return Routing(frozenset(closed_by), conflicts)


def _is_given(answer: object) -> bool:
    return answer is not None and answer != ""


def _conflict(gate: Item, answer: str) -> str:
    labels = ", ".join(
        option.label or option.code for option in gate.options if option.code in answer.split("|")
    )
    return f"It is answered, but the answer “{labels}” to “{gate.text}” says to pass it by."
