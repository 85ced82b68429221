"""The formats of the DIMACS implementation challenges."""

import re

from ftoracle.host.reader import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.readers.formats.numbered import NumberedEdges, first_row, unexpected

COMMENT = "cC#%"

_PROBLEM = re.compile(r"^[ \t]*+p[ \t]++[a-z]++[ \t]++\d++[ \t]++\d++[ \t]*+$", re.M | re.I)
_WEIGHTED_EDGE = re.compile(r"^[ \t]*+e(?:[ \t]++\S++){3}", re.M)
_DESCRIPTORS = "ndvx"  # vertex values, and how a geometric graph was generated
_FORM = "p sp VERTICES ARCS"


class Dimacs(Reader):
    """DIMACS shortest-path files (p sp) and undirected ones (p edge)."""

    name = "dimacs"
    suffixes = (".gr", ".dimacs", ".col", ".clq")
    options = ("decimal",)

    def recognises(self, head: str) -> bool:
        problem = _PROBLEM.search(head)
        return bool(problem and problem[0].split()[1].lower() in ("sp", "edge", "col"))

    def read(self, file: TextFile, options: ReadOptions) -> EdgeList:
        line, row, blocks = first_row(file, COMMENT, _FORM)
        problem = " ".join(row[:2]).lower()
        if len(row) != 4 or problem not in ("p sp", "p edge", "p col"):
            raise unexpected(file, line, row, _FORM)
        arcs = problem == "p sp"
        weighted = arcs or bool(_WEIGHTED_EDGE.search(file.head))
        edges = NumberedEdges(file, line, row[2], weighted and not options.hops, options.decimal)
        declared = edges.declared_count(row[3])
        edges.add_blocks(blocks, "a" if arcs else "e", weighted, COMMENT + _DESCRIPTORS)
        if re.search(r"^[ \t]*+n[ \t]", file.head, re.M):
            file.note("the 'n' lines were passed over, since only edges have weights here")
        edges.check_count(declared, "arcs" if arcs else "edges")
        return edges.edge_list(True if arcs else None)
