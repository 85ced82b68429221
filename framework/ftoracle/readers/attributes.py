"""Graphs whose nodes and edges carry named attributes, whatever file or library they are from."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.names import Name, as_name, parse_name
from ftoracle.host.reader import EdgeList, ReadOptions
from ftoracle.readers.columns import X_NAMES, Y_NAMES, choose_weight, matching, named
from ftoracle.readers.decimals import NumberColumn, is_number
from ftoracle.support.arrays import Floats
from ftoracle.support.text.file import Origin, composed, shown

Attributes = Mapping[Any, Any]

_SAMPLE = 50


class AttributedGraph:
    """Collects nodes and edges in any order, then finds names, weights and coordinates."""

    def __init__(self, origin: Origin, options: ReadOptions) -> None:
        self.nodes: dict[Hashable, Attributes] = {}
        self._origin, self._options = origin, options
        self._ends: list[tuple[Hashable, Hashable]] = []
        self._attributes: list[Attributes] = []
        self._lines: list[int] = []

    def add_node(self, node: Hashable, attributes: Attributes, line: int = 0) -> None:
        """Declare a node by the id that edges refer to."""
        if node in self.nodes:
            raise self._origin.error(
                line, f"a second node has the id {shown(node)}; give each node its own"
            )
        self.nodes[node] = attributes

    def add_edge(self, u: Hashable, v: Hashable, attributes: Attributes, line: int = 0) -> None:
        """Add an edge between two node ids."""
        self._ends.append((u, v))
        self._attributes.append(attributes)
        self._lines.append(line)

    def edge_list(self, directed: Any, label: str | None = None) -> EdgeList:
        """Return the edges. The attribute `label` names the nodes if it tells them apart."""
        names = dict(zip(self.nodes, self._names(label), strict=True))
        for ends, line in zip(self._ends, self._lines, strict=True):
            for end in ends:
                if end not in names:
                    raise self._origin.error(
                        line,
                        f"an edge ends at {shown(end)}, which is not the id of a node; "
                        "declare that node or correct the edge",
                    )
        samples = self._samples()
        weight = self._options.weight
        if self._ends:
            line = self._lines[0]
            weight = choose_weight(self._origin, line, samples, self._options, "edge attribute")
        return EdgeList(
            [names[u] for u, _ in self._ends],
            [names[v] for _, v in self._ends],
            None if weight is None else self._weights(weight),
            weight or "weight",
            directed,
            list(names.values()),
            self._coordinates(),
            self._lines,
        )

    def _node_keys(self) -> list[str]:
        keys = dict.fromkeys(key for found in self.nodes.values() for key in found)
        return [key for key in keys if isinstance(key, str)]

    def _names(self, label: str | None) -> list[Name]:
        wanted = self._options.name_by
        if wanted == "id":
            label = None
        elif wanted is not None:
            label = named(self._origin, None, ["id", *self._node_keys()], wanted, "node attribute")
        labels = [found.get(label) for found in self.nodes.values()] if label else []
        if any(value is not None for value in labels):
            names = [_label_name(value) for value in labels if value not in (None, "")]
            if len(set(names)) == len(labels):
                self._origin.note(f"vertices go by their {shown(label)}; see --name-by")
                return names
            fault = f"{shown(label)} is missing or repeated on some nodes"
            if wanted is not None:
                raise self._origin.error(None, f"{fault}; correct that, or pass --name-by id")
            self._origin.note(f"{fault}, so vertices go by their ids")
        return distinct_names(self._origin, list(self.nodes))

    def _samples(self) -> dict[str, list[object]]:
        samples: defaultdict[str, list[object]] = defaultdict(list)
        for found in self._attributes:
            for key, value in found.items():
                if isinstance(key, str) and len(samples[key]) < _SAMPLE and value is not None:
                    samples[key].append(value)
        return samples

    def _weights(self, name: str) -> Floats:
        weights = np.empty(len(self._ends))
        texts: dict[int, str] = {}
        for row, found in enumerate(self._attributes):
            value: Any = found.get(name)
            if isinstance(value, str) and value.strip() and (self._lines[row] or is_number(value)):
                texts[row] = value
            elif (number := _number(value)) is not None:
                weights[row] = number
            else:
                u, v = map(shown, self._ends[row])
                fault = "missing" if value is None else f"{shown(value)}, not a number,"
                raise self._origin.error(
                    self._lines[row],
                    f"{shown(name)} is {fault} on the edge {u} - {v}; give every edge a number, "
                    "or count hops with --hops",
                )
        column = NumberColumn(self._origin, shown(name), self._options.decimal)
        lines = [self._lines[row] for row in texts]
        weights[list(texts)] = column.convert(list(texts.values()), lines)
        return weights

    def _coordinates(self) -> Floats | None:
        keys = self._node_keys()
        xs, ys = matching(keys, X_NAMES), matching(keys, Y_NAMES)
        if xs and ys:
            points = [(at.get(keys[xs[0]]), at.get(keys[ys[0]])) for at in self.nodes.values()]
        elif "pos" in keys:
            points = [_point(found.get("pos")) for found in self.nodes.values()]
        else:
            return None
        return np.array([(_number(x), _number(y)) for x, y in points], np.float64)


def text_name(text: str) -> Name:
    """Return the name that a file spells as `text`."""
    return parse_name(composed(text.strip()))


def distinct_names(origin: Origin, nodes: Sequence[Any]) -> list[Name]:
    """Name nodes by their value, or by its text if that is neither an integer nor text."""
    seen: dict[Name, object] = {}
    for node in nodes:
        name = _plain_name(node)
        if name in seen:
            raise origin.error(
                None,
                f"the nodes {shown(seen[name])} and {shown(node)} would both be named "
                f"{shown(name)}; rename one",
            )
        seen[name] = node
    return list(seen)


def _plain_name(node: object) -> Name:
    try:
        return as_name(node)
    except InputError:
        return str(node)


def _label_name(label: object) -> Name:
    return text_name(label) if isinstance(label, str) else _plain_name(label)


def _point(value: object) -> tuple[object, object]:
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim == 1):
        x, y = islice([*value, None, None], 2)
        return x, y
    return None, None


def _number(value: Any) -> float | None:
    try:
        return float(value) if is_number(value) else None
    except (TypeError, ValueError, OverflowError):
        return None
