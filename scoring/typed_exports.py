"""Tickscan's own exports as typed tables: one row a pack, with what waits for review still known."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from templates.definition.instrument import Item
from tickscan_base.errors import TableError
from tickscan_base.tables import Table

LONG_COLUMNS = ("instrument", "item")
"""By these the header of the answers export is found."""
_ABOUT = ("pack", "participant", "wave", "form")
_GAP = re.compile("-99+[1-6]")
_WAITING = re.compile(r"pending review: (.*?)\.(?= |$)")


def is_export(table: Table) -> bool:
    return all(name in table.columns for name in (*_ABOUT, "pending", "notes"))


def as_wide(table: Table) -> Table:
    """The answers export, with its row for each answer, as the csv export has it. Any other is left alone."""
    if not all(name in table.columns for name in (*_ABOUT, *LONG_COLUMNS, "value", "status")):
        return table
    packs: dict[str, dict[str, str]] = {}
    numbers, superseded = [], set()
    for number, row in zip(table.row_numbers, table.records(), strict=True):
        if "superseded" in row.get("flags", "").split():
            superseded.add(row["pack"])
            continue
        if row["pack"] not in packs:
            packs[row["pack"]] = {name: row[name] for name in _ABOUT} | {"pending": "", "notes": ""}
            numbers.append(number)
        pack, name = packs[row["pack"]], f"{row['instrument']}_{row['item']}"
        if name in pack:
            raise TableError(f"{table.path}, row {number}: {row['pack']} has {name} twice. Export it again.")
        pack[name] = row["value"]
        if row["status"] == "pending":
            pack["notes"] += f"pending review: {name}. "
    columns = tuple(dict.fromkeys(name for pack in packs.values() for name in pack))
    left_out = f"{table.path}: packs left out, since another return was chosen: {len(superseded)}."
    return replace(
        table,
        columns=columns,
        rows=[[pack.get(name, "") for name in columns] for pack in packs.values()],
        row_numbers=numbers,
        warnings=(*table.warnings, *[left_out] * bool(superseded)),
    )


def without_gap_codes(item: Item, cells: Sequence[str]) -> list[str]:
    """An export's missing codes lie below every real answer."""
    return [
        "" if _GAP.fullmatch(cell) and cell not in item.codes and int(cell) < (item.min or 0) else cell
        for cell in cells
    ]


def pending_items(
    table: Table, instrument: str, columns: Mapping[str, Sequence[str | None]]
) -> list[list[str]]:
    """For each row, the empty items that its notes say are waiting. A score must not be made without them."""
    found = []
    for at, notes in enumerate(table.column("notes")):
        lists = _WAITING.findall(notes)
        named = {name for names in lists for name in names.split(", ")}
        cut_short = any(names.endswith(" more") for names in lists)
        empty = (item for item, answers in columns.items() if answers[at] is None) if lists else ()
        found.append([item for item in empty if cut_short or named & {item, f"{instrument}_{item}"}])
    return found


def on_other_forms(table: Table, columns: Mapping[str, Sequence[str | None]]) -> list[bool]:
    """For each row, whether its form is one on which nobody has answered any of these items."""
    forms = table.column("form")
    asked = {
        form for answers in columns.values() for form, given in zip(forms, answers, strict=True) if given
    }
    return [bool(asked) and form not in asked for form in forms]


def of_wave(table: Table, wave: str) -> Table:
    kept = [at for at, name in enumerate(table.column("wave")) if name == wave]
    return replace(
        table, rows=[table.rows[at] for at in kept], row_numbers=[table.row_numbers[at] for at in kept]
    )
