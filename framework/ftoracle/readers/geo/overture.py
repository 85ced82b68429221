"""Overture's road segments, which meet at their connectors and carry lists of rules."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from ftoracle.graph.components import components
from ftoracle.graph.name_values import name_array
from ftoracle.readers.geo import overture_rules
from ftoracle.readers.geo.flat_lines import Lines, at_positions
from ftoracle.readers.geo.junctions import ROUND_OFF, Junctions, cut_at, place_groups
from ftoracle.readers.geo.overture_rules import HEADINGS, Rule, listed
from ftoracle.support.arrays import Array, Floats
from ftoracle.support.text.file import Origin, shown
from ftoracle.tabular.vocabulary import is_missing, matching

_NESTED = (
    "connectors",
    "accessrestrictions",
    "speedlimits",
    "roadflags",
    "names",
    "prohibitedtransitions",
)
_ON_A_POINT = 0.05  # metres; a connector is a point of its line, but `at` is rounded
_JSON = re.compile(r'\s*(?:\[\s*\{|\{\s*")')
_WAYS = {(True, True): "both", (True, False): "forward", (False, True): "backward"}


class Segments:
    """The columns of a layer that hold Overture's lists. It is no fault if there are none."""

    def __init__(self, origin: Origin, columns: Mapping[str, Array]) -> None:
        self._origin = origin
        self._names: dict[str, str] = {}
        self._rules: dict[str, list[list[Rule]]] = {}
        for wanted in _NESTED:
            for name in (list(columns)[at] for at in matching(columns, [wanted])):
                if _holds_records(columns[name]):
                    self._names[wanted] = name
                    with self._blaming(wanted):
                        self._rules[wanted] = list(map(_rules_in, columns[name]))

    @property
    def connectors(self) -> str | None:
        """The name of the column of connectors."""
        return self._names.get("connectors")

    def join(self, lines: Lines) -> tuple[Junctions, Array]:
        """Cut the lines at their connectors, and return the names of the vertices too.

        An end without a connector joins what else lies there, and is named by a number.
        """
        with self._blaming("connectors"):
            if len(np.unique(lines.features)) < len(lines.features):
                raise ValueError("a segment is in several parts")
            found = [
                (line, str(each["connector_id"]), float(each["at"]))
                for line, row in enumerate(lines.features.tolist())
                for each in self._rules["connectors"][row]
            ]
            if not all(0 <= at <= 1 for _, _, at in found):
                raise ValueError("`at` is no fraction")
        numbers: dict[str, int] = {}
        groups = np.array(
            [numbers.setdefault(name, len(numbers)) for _, name, _ in found], np.int64
        )
        line, at = np.array([(line, at) for line, _, at in found]).reshape(-1, 2).T
        line = line.astype(np.int64)
        positions = lines.positions(line, at * lines.lengths[line], lines.steps, _ON_A_POINT)
        positions = np.select([at == 0, at == 1], list(lines.bounds[line].T), positions)
        groups = _merged(groups, positions, len(numbers))
        bare = np.setdiff1d(lines.bounds, positions)
        positions = np.append(positions, bare)
        places = at_positions(lines.points, positions)
        spots = place_groups(self._origin, lines, places, ROUND_OFF)
        by_spot = np.arange(spots.max() + 1) + len(numbers)
        by_spot[spots[: len(groups)]] = groups
        groups = np.append(groups, by_spot[spots[len(groups) :]])
        junctions = cut_at(lines, positions, places, groups, np.zeros(len(groups), bool))
        self._origin.note(f"lines were cut and joined at their {shown(self.connectors)}")
        ids, in_order = list(numbers), dict.fromkeys(groups.tolist())
        return junctions, name_array([ids[g] if g < len(ids) else g - len(ids) for g in in_order])

    def plain_columns(self, junctions: Junctions) -> dict[str, Array]:
        """Return what the rules say of each piece, as ordinary columns."""
        columns = {}
        if name := self._names.get("accessrestrictions"):
            with self._blaming("accessrestrictions"):
                ways = [_way(*piece) for piece in self._pieces("accessrestrictions", junctions)]
                self._report_unheeded("accessrestrictions")
            columns[name] = np.array(ways, object)
        if name := self._names.get("speedlimits"):
            for heading in HEADINGS:
                with self._blaming("speedlimits"):
                    pieces = self._pieces("speedlimits", junctions)
                    speeds = [overture_rules.speed_on(*piece, heading) for piece in pieces]
                columns[f"{name}_kph_{heading}"] = np.array(speeds, np.float64)
        if "names" in self._names:
            pieces = self._pieces("names", junctions)
            streets = [names[0].get("primary") if names else None for names, _ in pieces]
            columns["name"] = np.array(streets, object)
        if turns := sum(map(len, self._rules.get("prohibitedtransitions", ()))):
            self._origin.note(f"turn restrictions, which are not obeyed: {turns:,}")
        return columns

    def stretches(self, junctions: Junctions) -> dict[str, Any]:
        """Return the fields `bridges` and `tunnels` of `Details`, if there are flags."""
        found = {}
        for kind, flag in (("bridges", "is_bridge"), ("tunnels", "is_tunnel")):
            if "roadflags" in self._names:
                with self._blaming("roadflags"):
                    parts = [
                        (link, *part)
                        for link, piece in enumerate(self._pieces("roadflags", junctions))
                        for part in overture_rules.flagged(*piece, flag)
                    ]
                found[kind] = np.array(parts, np.float64).reshape(-1, 3)
        return found

    def passable(self, junctions: Junctions) -> Array:
        """Say which pieces are built, and open to cars one way at least."""
        kept = np.ones(len(junctions.ends), bool)
        if "accessrestrictions" in self._names:
            with self._blaming("accessrestrictions"):
                kept &= [
                    _way(*piece) is not None
                    for piece in self._pieces("accessrestrictions", junctions)
                ]
        if "roadflags" in self._names:
            with self._blaming("roadflags"):
                kept &= [_is_built(*piece) for piece in self._pieces("roadflags", junctions)]
        if not kept.any():
            raise self._origin.error(
                None, "its rules close every segment to cars; drop their columns"
            )
        if not kept.all():
            self._origin.note(
                "links left out as closed to cars or not built, by their rules: "
                f"{np.count_nonzero(~kept):,}"
            )
        return kept

    @property
    def replaced(self) -> list[str]:
        """The columns that have no further use once `plain_columns` has been called."""
        return list(self._names.values())

    def _pieces(self, wanted: str, junctions: Junctions) -> Iterator[tuple[list[Rule], Any]]:
        rules = map(self._rules[wanted].__getitem__, junctions.lines.features.tolist())
        return zip(rules, junctions.spans.tolist(), strict=True)

    def _report_unheeded(self, wanted: str) -> None:
        rules = (rule for each in self._rules[wanted] for rule in each)
        if count := sum(map(overture_rules.is_conditional, rules)):
            self._origin.note(
                f"rules that go by the hour or the vehicle, and are not obeyed: {count:,}"
            )

    @contextmanager
    def _blaming(self, wanted: str) -> Iterator[None]:
        try:
            yield
        except (
            ValueError,
            TypeError,
            LookupError,
            AttributeError,
            ArithmeticError,
            RecursionError,
        ) as cause:
            raise self._origin.error(
                None,
                f"{shown(self._names[wanted])} is not as Overture writes it ({shown(cause)}); "
                "export the segments as GeoParquet or GeoJSON, or drop that column",
            ) from None


def _holds_records(cells: Array) -> bool:
    """Say whether the first cell that is filled has fields, or is a list of such."""
    for cell in cells:
        if (
            is_missing(cell)
            or not (entries := listed(cell))
            or (isinstance(cell, str) and cell == "[]")
        ):
            continue
        return isinstance(entries[0], Mapping) or bool(_JSON.match(str(entries[0])))
    return False


def _rules_in(cell: object) -> list[Rule]:
    """A GeoPackage holds the lists as JSON."""
    if is_missing(cell):
        return []
    rules = listed(json.loads(cell) if isinstance(cell, str) else cell)
    if not all(isinstance(rule, Mapping) for rule in rules):
        raise ValueError("an entry has no fields")
    return rules


def _way(rules: list[Rule], span: Any) -> str | None:
    if not rules:
        return "both"
    along, against = (overture_rules.is_open(rules, span, heading) for heading in HEADINGS)
    return _WAYS.get((along, against))


def _is_built(rules: list[Rule], span: Any) -> bool:
    flags = ("is_under_construction", "is_abandoned")
    return not any(any(overture_rules.flagged(rules, span, flag)) for flag in flags)


def _merged(groups: Array, positions: Floats, count: int) -> Array:
    """Make one of two connectors that lie on the same point of one line."""
    order = np.argsort(positions)
    pairs = np.column_stack([groups[order[:-1]], groups[order[1:]]])[np.diff(positions[order]) == 0]
    if not len(pairs):
        return groups
    parts = components(count, pairs[:, 0], pairs[:, 1])
    return np.asarray(np.unique(parts, return_index=True)[1][parts[groups]])
