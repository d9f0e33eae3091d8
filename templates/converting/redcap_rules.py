"""REDCap's branching and calculations as declared rules, where a declared rule gives the very same."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

from templates.converting.formulas import Node, NotCarriedError, Value, as_value, outcome
from templates.converting.gathering import ALL_NEEDED
from templates.definition.documents import Document

_MOST_BOXES = 10
Parts = Mapping[str, Document]
"""The items and scales that a rule may use, by their REDCap names."""


def _part(name: str, parts: Parts) -> Document:
    if name not in parts:
        raise NotCarriedError(f"it uses [{name}], which is not carried over before it on this form")
    return parts[name]


def _table(node: Node, item: Document) -> dict[str, Value]:
    """What a formula of one tick-one field gives for each of its codes."""
    if any(each.box for each in node.fields()):
        raise NotCarriedError("it tests a box of a field that has none")
    name = node.names()[0]
    return {
        option["code"]: outcome(
            node, {(name, None): as_value(option.get("origin", {}).get("name", option["code"]))}
        )
        for option in item["options"]
    }


def condition(tree: Node, parts: Parts) -> Document:
    if len(tree.names()) == 1:
        return _of_one_field(tree, _part(tree.names()[0], parts))
    if tree.kind == "and" and all(len(part.names()) == 1 for part in tree.parts):
        # "A and B" is B alone, if B's own question is only asked when A holds.
        tests = [
            condition(Node("and", tuple(part for part in tree.parts if part.names() == [name])), parts)
            for name in tree.names()
        ]
        by_id = {part["id"]: part for part in parts.values()}
        for last in tests:
            chain = [last]
            while (gate := by_id[chain[-1]["item"]].get("asked_if")) and gate not in chain:
                chain.append(gate)
            if all(test in chain for test in tests):
                return last
    raise NotCarriedError("it does not depend on exactly one question")


def _of_one_field(tree: Node, gate: Document) -> Document:
    if gate.get("type") == "choice":
        if codes := [code for code, shown in _table(tree, gate).items() if shown]:
            return {"item": gate["id"], "one_of": codes}
        raise NotCarriedError("no answer meets it")
    boxes = list(dict.fromkeys(each.box for each in tree.fields()))
    codes = [option["code"] for option in gate.get("options", ())]
    if gate.get("type") != "multi" or not set(boxes) <= set(codes):
        raise NotCarriedError("it does not test a box that is ticked")
    if len(boxes) <= _MOST_BOXES:
        keys = [(tree.names()[0], box) for box in boxes]
        shown = [
            (bool(outcome(tree, dict(zip(keys, ticks, strict=True)))), any(ticks))
            for ticks in product((0.0, 1.0), repeat=len(boxes))
        ]
        for key, wanted in (("one_of", True), ("none_of", False)):
            if all(holds == (ticked == wanted) for holds, ticked in shown):
                return {"item": gate["id"], key: boxes}
    raise NotCarriedError("it needs a combination of ticks")


@dataclass
class _Linear:
    """A constant, plus weights × numbers or scores, plus what each code of a tick-one item adds."""

    constant: float = 0
    weights: dict[str, float] = field(default_factory=dict)
    tables: dict[str, dict[str, float]] = field(default_factory=dict)

    def add(self, node: Node, factor: float, parts: Parts) -> None:
        names = node.names()
        part = _part(names[0], parts) if len(names) == 1 else {}
        if not names:
            self.constant += factor * _number(outcome(node, {}))
        elif node.kind == "field" and not node.box and _counts_as_itself(part):
            self.weights[part["id"]] = self.weights.get(part["id"], 0) + factor
        elif node.kind in ("+", "sum()", "negative") and not _has_gaps(node, parts):
            for inner in node.parts:
                self.add(inner, -factor if node.kind == "negative" else factor, parts)
        elif node.kind == "*" and sum(bool(inner.names()) for inner in node.parts) == 1:
            inner, by = _factored(node)
            self.add(inner, factor * by, parts)
        elif part.get("type") == "choice":
            table = self.tables.setdefault(part["id"], {})
            for code, value in _table(node, part).items():
                table[code] = table.get(code, 0) + factor * _number(value)
        elif node.kind == "sum()":
            for inner in node.parts:  # it passes over a blank
                self.add(_or_zero(inner, parts), factor, parts)
        elif node.kind == "mean()":
            raise NotCarriedError("it takes a mean inside a larger formula")
        else:
            raise NotCarriedError("it is no sum or mean of answers")


def _has_gaps(node: Node, parts: Parts) -> bool:
    """Whether a part of a sum() is blank for some code, as in if([a]=9, "", [a])."""
    singles = [(inner, parts.get(inner.names()[0], {})) for inner in node.parts if len(inner.names()) == 1]
    return node.kind == "sum()" and any(
        part.get("type") == "choice" and None in _table(inner, part).values() for inner, part in singles
    )


def _or_zero(node: Node, parts: Parts) -> Node:
    padded = Node("sum()", (node, Node("value", value=0.0)))
    return padded if _has_gaps(padded, parts) else node


def _counts_as_itself(part: Document) -> bool:
    return part.get("type") not in ("multi", "date", "time", "code", "text")


def _number(value: Value) -> float:
    if not isinstance(value, float):
        raise NotCarriedError("it gives no number for some answer")
    return value


def _factored(product_: Node) -> tuple[Node, float]:
    constants = tuple(part for part in product_.parts if not part.names())
    return next(part for part in product_.parts if part.names()), _number(outcome(Node("*", constants), {}))


def scale(tree: Node, parts: Parts) -> Document:
    if not tree.names():
        raise NotCarriedError("it uses no answer")
    inner, by = tree, 1.0
    if tree.kind == "*" and sum(bool(part.names()) for part in tree.parts) == 1:
        inner, by = _factored(tree)
    keys = _mean(inner, parts) if inner.kind == "mean()" else _sum(inner, parts)
    if by != 1:
        keys |= {"multiply": by} | ({"add": keys["add"] * by} if "add" in keys else {})
    return keys


def _sum(tree: Node, parts: Parts) -> Document:
    total = _Linear()
    total.add(tree, 1, parts)
    by_id = {part["id"]: part for part in parts.values()}
    for name in total.tables.keys() & total.weights.keys():
        weight = total.weights.pop(name)
        for code in total.tables[name]:
            total.tables[name][code] += weight * _number(as_value(code))
    names = [parts[name]["id"] for name in tree.names()]
    keys: Document = {"method": "sum", "items": names}
    if any(weight != 1 for weight in total.weights.values()):
        keys |= {"method": "weighted_sum", "weights": dict.fromkeys(names, 1) | total.weights}
    if total.tables:
        keys["recode_items"] = total.tables
    if total.constant:
        keys["add"] = total.constant
    plain_sum = tree.kind == "sum()" and all(part.kind == "field" for part in tree.parts)
    if plain_sum and any("asked_if" in by_id[name] for name in names):
        keys["not_applicable_as"] = 0
    return keys | ({"assumed": ALL_NEEDED} if tree.kind != "+" and len(names) > 1 else {})


def _mean(tree: Node, parts: Parts) -> Document:
    """REDCap's mean is that of whatever is answered. Several if()s may share out the codes of one field."""
    names: list[str] = []
    tables: dict[str, dict[str, float]] = {}
    for node in tree.parts:
        if len(node.names()) != 1:
            raise NotCarriedError("it is no sum or mean of answers")
        part = _part(node.names()[0], parts)
        if node.kind == "field" and not node.box and _counts_as_itself(part):
            names.append(part["id"])
            continue
        if part.get("type") != "choice":
            raise NotCarriedError("it is no sum or mean of answers")
        names += [] if part["id"] in tables else [part["id"]]
        table = tables.setdefault(part["id"], {})
        given = {code: _number(value) for code, value in _table(node, part).items() if value is not None}
        if given.keys() & table.keys():
            raise NotCarriedError("it counts one answer twice in a mean")
        table |= given
    keys: Document = {"method": "mean", "items": names}
    if tables:  # what a formula makes of a blank is not what a recode does
        return keys | {"recode_items": tables, "assumed": ALL_NEEDED}
    return keys | {"max_missing": len(names) - 1}
