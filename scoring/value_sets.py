"""The index of a profile under a value set."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal

from templates.definition.instrument import ExtraTerm, Item, ValueSet

_MOST_PROFILES_TO_TRY = 20_000


def index_of(value_set: ValueSet, profile: Mapping[str, str]) -> float:
    """`profile` maps each item to its code, in the scale's order. NaN if the value set lacks it."""
    value = value_set.states.get("".join(profile.values()))
    if value is None and not value_set.terms:
        return math.nan
    if value is None:
        places = () if value_set.round_walks_to is None else (value_set.round_walks_to,)
        value = sum(
            chance * _rounded(sum(x for _, x in terms_of(value_set, state)), places)
            for state, chance in walks(value_set, profile)
        )
    return _rounded(round(value, 12), value_set.round_to)


def _rounded(value: float, steps: Sequence[int]) -> float:
    if not steps:
        return value
    exact = Decimal(f"{value:.12f}")
    for places in steps:
        exact = exact.quantize(Decimal(10) ** -places, ROUND_HALF_UP)
    return float(exact)


def walks(value_set: ValueSet, profile: Mapping[str, str]) -> list[tuple[dict[str, str], float]]:
    """The profiles that are valued, each with its probability. Without a crosswalk, the profile itself."""
    if not value_set.crosswalk:
        return [(dict(profile), 1.0)]
    levels = [
        [(level, chance) for level, chance in value_set.crosswalk[item][code].items() if chance]
        for item, code in profile.items()
    ]
    return [
        (
            dict(zip(profile, (level for level, _ in walk), strict=True)),
            math.prod(chance for _, chance in walk),
        )
        for walk in itertools.product(*levels)
    ]


def terms_of(value_set: ValueSet, profile: Mapping[str, str]) -> list[tuple[str, float]]:
    """The named numbers that add up to a profile's value."""
    terms = [("start", value_set.start)]
    terms += [(f"{item} {code}", value_set.terms[item].get(code, 0.0)) for item, code in profile.items()]
    terms += [
        (_name(extra), extra.add * times)
        for extra in value_set.extra_terms
        if (times := _times(extra, profile))
    ]
    return terms


def _times(extra: ExtraTerm, profile: Mapping[str, str]) -> int:
    codes = profile.values()
    count = (sum(code in extra.any_of for code in codes) if extra.any_of else 1) - extra.beyond
    applies = (
        count > 0
        and extra.when.items() <= profile.items()
        and set(extra.with_none_of).isdisjoint(codes)
        and not (extra.with_any_of and set(extra.with_any_of).isdisjoint(codes))
    )
    return int(count**extra.power) if applies else 0


def _name(extra: ExtraTerm) -> str:
    words = [f"{item} {code}" for item, code in extra.when.items()]
    if extra.any_of:
        counted = f"{'count of' if extra.power else 'any'} {' or '.join(extra.any_of)}"
        counted += f" beyond {extra.beyond}" * bool(extra.beyond)
        words.append(counted + f" to the power {extra.power}" * (extra.power > 1))
    for word, codes in (("any", extra.with_any_of), ("no", extra.with_none_of)):
        words += [f"{word} {' or '.join(codes)}"] * bool(codes)
    return " with ".join(words)


def index_range(value_set: ValueSet, items: Sequence[Item]) -> tuple[float, float]:
    """Exact where every profile can be tried, else a bound from the terms."""
    ids = [item.id for item in items]
    values = list(value_set.states.values())
    if math.prod(len(item.options) for item in items) <= _MOST_PROFILES_TO_TRY:
        profiles = itertools.product(*(item.codes for item in items))
        values = [index_of(value_set, dict(zip(ids, codes, strict=True))) for codes in profiles]
    elif value_set.terms:
        choices = [[0.0, *levels.values()] for levels in value_set.terms.values()]
        choices += [[0.0, extra.add * len(items) ** extra.power] for extra in value_set.extra_terms]
        values += [value_set.start + sum(map(end, choices)) for end in (min, max)]
    values = [value for value in values if not math.isnan(value)]
    return min(values, default=math.nan), max(values, default=math.nan)
