"""The columns of a batch file."""

import re
from typing import NamedTuple

from ftoracle.readers.columns import end_columns, key, listing
from ftoracle.readers.side.vertices import VertexRows
from ftoracle.readers.tables.cells import Row
from ftoracle.readers.tables.layout import Layout

_FAILURE = r"(?:fail(?:ed|ure|ing)?|closed?|closure|removed?|blocked|avoid|cut|broken)"
_LINK = r"(?:edge|link|road)"
_PREFIX = re.compile(rf"{_FAILURE}{_LINK}?|{_LINK}|[fe](?=[uv12]$)")
_EDGE_ID = re.compile(rf"(?:{_FAILURE}{_LINK}?|edge|link|e)(?:id|index)?|f")
_SHORT_PAIRS = (["1", "2"], ["a", "b"], ["x", "y"])
_PLAIN_ENDS = ("u", "v", "from", "to", "tail", "head", "node1", "node2")
_MADE_UP = {2: [], 3: ["fail_edge"], 4: ["fail_u", "fail_v"]}
_MEND = "use the header source,target then fail_u,fail_v or fail_edge"


class QueryColumns(NamedTuple):
    """Positions in a row."""

    header: list[str]
    source: int
    target: int
    pair: tuple[int, ...]
    """The two ends of the failed edge, or nothing."""
    edge: int | None


class Queries(VertexRows):
    """Rows of a source, a target and perhaps a failure."""

    leading = 2

    def names_columns(self, cells: list[str], below: list[Row]) -> bool:
        return end_columns(cells) is not None


def query_columns(subject: Queries, layout: Layout, width: int) -> QueryColumns:
    """Find the columns by name, or by their number if there is no header."""
    file = subject.file
    if layout.header:
        line, header = layout.header
    elif not layout.sample:
        raise file.error(None, f"there are no queries; {_MEND}, and one query to a row")
    elif width not in _MADE_UP:
        raise file.error(layout.sample[0].line, f"expected 2 to 4 columns, not {width}; {_MEND}")
    else:
        line, header = layout.sample[0].line, ["source", "target", *_MADE_UP[width]]
    source, target = _query_ends(header)
    rest = {at: key(name) for at, name in enumerate(header) if at not in (source, target)}
    pair = _pair_columns(rest, len(header))
    ids = [at for at, name in rest.items() if at not in pair and _EDGE_ID.fullmatch(name)]
    if pair or len(ids) > 1:  # next to a clearer column, `link` or `edge` is the user's own
        ids = [at for at in ids if re.match(_FAILURE, rest[at]) or rest[at] == "edgeid"]
    spare = [at for at in rest if at not in (*pair, *ids[:1])]
    keys = [key(name) for name in header]
    unclear = [at for at in spare if keys[at] in (keys[used] for used in (source, target, *pair))]
    unclear += ids[1:] if pair or ids else _likely_failures(subject, layout, rest)
    if unclear:
        names = listing([header[at] for at in unclear])
        raise file.error(line, f"cannot tell what to do with {names}; {_MEND}")
    return QueryColumns(header, source, target, pair, ids[0] if ids else None)


def _query_ends(header: list[str]) -> tuple[int, int]:
    """Find the source and target, leaving `u, v` to the failure if another pair will do."""
    keys = list(map(key, header))
    if "s" in keys and "t" in keys:
        return keys.index("s"), keys.index("t")
    others = ["" if name in ("u", "v") else name for name in keys]
    return end_columns(others) or end_columns(keys) or (0, 1)


def _pair_columns(rest: dict[int, str], width: int) -> tuple[int, ...]:
    """Find `fail_u, fail_v` and the like, or else a second plain pair such as `u, v`."""
    stems = {at: name[m.end() :] for at, name in rest.items() if (m := _PREFIX.match(name))}
    if sorted(stems.values()) in _SHORT_PAIRS:
        return tuple(stems)
    for names in (stems, {at: name for at, name in rest.items() if name in _PLAIN_ENDS}):
        if found := end_columns([names.get(at, "") for at in range(width)]):
            return found
    return ()


def _likely_failures(subject: Queries, layout: Layout, rest: dict[int, str]) -> list[int]:
    """Return columns that may be meant as the failure, which must not pass as mere extras."""
    likely = [at for at, name in rest.items() if re.search(rf"{_FAILURE}|edge|^[uv]$", name)]
    for at in rest:
        pairs = [row.cells[at : at + 2] for row in layout.sample if any(row.cells[at : at + 2])]
        if at + 1 in rest and any(_is_edge(subject, pair) for pair in pairs):
            known = all(subject.find(cell) >= 0 for pair in pairs for cell in pair)
            likely += [at, at + 1] * known
    return sorted(set(likely))


def _is_edge(subject: Queries, cells: list[str]) -> bool:
    found = [subject.find(cell) for cell in cells]
    if len(found) < 2 or min(found) < 0:
        return False
    return subject.graph.edge_id(*subject.graph.names.take(found)) >= 0
