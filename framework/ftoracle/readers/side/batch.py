"""Batch files: one query to a row."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ftoracle.graph.model import Graph, no_such_edge
from ftoracle.graph.names import Name, name_array
from ftoracle.readers.pairing import pair_keys
from ftoracle.readers.plain import integers
from ftoracle.readers.side.batch_layout import Queries, query_columns
from ftoracle.readers.side.vertices import unescaped
from ftoracle.readers.tables.layout import find_layout
from ftoracle.readers.tables.table import Rows, Table
from ftoracle.support.arrays import Array, Indices
from ftoracle.support.text.file import FilePath, TextFile, open_text, shown

_EDGE_ID = re.compile(r"(-?[0-9]{1,18})(?:\.0+)?")


@dataclass(frozen=True)
class BatchChunk:
    """Consecutive queries of a batch file."""

    sources: Array
    targets: Array
    failed: Array
    """Edge ids, -1 for none."""
    header: list[str]
    """The names of the columns; made up if the file has none."""
    rows: list[list[str]]
    """The cells as read, as many in each row as in `header`."""
    non_edges: int
    """How many failed pairs were not an edge."""
    parallel: int
    """How many failed pairs left a parallel edge standing."""


def read_batch(
    path: FilePath, graph: Graph, sources: Iterable[Name], encoding: str | None = None
) -> Iterator[BatchChunk]:
    """Yield the queries in bounded pieces, at least one. Each must start at one of `sources`."""
    with open_text(path, encoding) as file:
        yield from _Batch(file, graph, list(sources)).chunks()


class _Batch:
    def __init__(self, file: TextFile, graph: Graph, sources: list[Name]) -> None:
        self._file, self._graph, self._sources = file, graph, sources
        self._subject = Queries(file, graph)
        layout = find_layout(file, self._subject)
        self._table = Table(file, layout, self._subject.is_data, ragged=True)
        self._columns = query_columns(self._subject, layout, self._table.width)
        self._is_source = np.zeros(graph.n, bool)
        self._is_source[graph.names.indices(sources)] = True
        if self._columns.pair:
            keys = pair_keys(graph.ends)
            self._edges = np.lexsort((graph.weights, keys))
            self._keys = keys[self._edges]

    def chunks(self) -> Iterator[BatchChunk]:
        chunks = map(self._chunk, self._table.rows())
        none = np.empty(0, np.int64)
        yield next(chunks, None) or BatchChunk(none, none, none, self._columns.header, [], 0, 0)
        yield from chunks

    def _chunk(self, rows: Rows) -> BatchChunk:
        columns, names = self._columns, self._graph.names
        source = self._subject.indices(rows.column(columns.source), rows.lines)
        target = self._subject.indices(rows.column(columns.target), rows.lines)
        self._check_sources(source, rows)
        failed = np.full(len(source), -1) if columns.edge is None else self._ids(rows, columns.edge)
        non_edges, parallel = self._fail_pairs(rows, failed) if columns.pair else (0, 0)
        cells = rows.cells
        if "'" in "".join(map("".join, cells)):  # writing the rows out escapes them again
            cells = [list(map(unescaped, row)) for row in cells]
        ends = (name_array(names.take(found)) for found in (source, target))
        return BatchChunk(
            next(ends), next(ends), failed, columns.header, cells, non_edges, parallel
        )

    def _check_sources(self, source: Indices, rows: Rows) -> None:
        allowed = self._is_source[source]
        if not allowed.all():
            row = int(allowed.argmin())
            known = ", ".join(map(shown, self._sources[:5])) + ", ..." * (len(self._sources) > 5)
            raise self._file.error(
                rows.lines[row],
                f"{shown(self._graph.names[source[row]])} is not a source of this oracle; "
                f"start from one of {known}, or build again with it as a source",
            )

    def _ids(self, rows: Rows, at: int) -> Array:
        cells = [cell or "-1" for cell in rows.column(at)]
        plain = integers(cells)
        if plain is not None and plain.min() >= -1 and plain.max() < self._graph.m:
            return plain
        ids = []
        for line, cell in zip(rows.lines, cells, strict=True):
            match = _EDGE_ID.fullmatch(cell)
            if match is None:
                raise self._file.error(
                    line,
                    f"the edge id {shown(cell)} is not a whole number; correct it, leave it empty "
                    "for no failure, or name the edge in two columns fail_u and fail_v",
                )
            ids.append(int(match[1]))
            if not -1 <= ids[-1] < self._graph.m:
                raise self._file.error(line, str(no_such_edge(self._graph, ids[-1])))
        return np.array(ids)

    def _fail_pairs(self, rows: Rows, failed: Array) -> tuple[int, int]:
        """Fill `failed` where a row names a pair. Count non-edges and parallel edges."""
        u, v = (rows.column(at) for at in self._columns.pair)
        blank = {("", "")} | ({("-1", "-1")} if self._subject.find("-1") < 0 else set())
        given = [row for row, pair in enumerate(zip(u, v, strict=True)) if pair not in blank]
        lines = [rows.lines[row] for row in given]
        ends = [self._subject.indices([cells[row] for row in given], lines) for cells in (u, v)]
        keys = pair_keys(np.stack(ends, axis=1))
        at = np.array(given, np.intp)
        by_id = failed[at] >= 0
        clash = np.flatnonzero(pair_keys(self._graph.ends[failed[at[by_id]]]) != keys[by_id])
        if clash.size:
            raise self._file.error(
                rows.lines[at[by_id][clash[0]]],
                "the edge id and the pair name different edges; keep one of them",
            )
        at, keys = at[~by_id], keys[~by_id]
        first = np.searchsorted(self._keys, keys)
        count = np.searchsorted(self._keys, keys, side="right") - first
        failed[at[count > 0]] = self._edges[first[count > 0]]
        return int((count == 0).sum()), int((count > 1).sum())
