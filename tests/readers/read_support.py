"""Small files of every format, and helpers to read them. All hold the same weighted triangle."""

import json

import igraph
import pytest

from ftoracle import InputError, read_graph

TRIANGLE = [(1, 2, 2.5), (2, 3, 10.0), (1, 3, 20.0)]

SAMPLES = {
    "g.csv": "source,target,weight\n1,2,2.5\n2,3,10\n1,3,20\n",
    "g.txt": "# roads\n1 2 2.5\n2 3 10\n1 3 20\n",
    "g.edgelist": "1 2 {'weight': 2.5}\n2 3 {'weight': np.int64(10)}\n1 3 {'weight': 20}\n",
    "g.gr": "c roads\np sp 3 6\na 1 2 2.5\na 2 3 10\na 1 3 20\na 2 1 2.5\na 3 2 10\na 3 1 20\n",
    "g.graph": "% roads\n3 3 001\n2 2.5 3 20\n1 2.5 3 10\n2 10 1 20\n",
    "g.mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 2.5\n3 2 10\n3 1 20\n",
    "g.net": '*Vertices 3\n1 "1" 0.1 0.2\n2 "2"\n3 3\n*Edges\n1 2 2.5\n2 3 10\n1 3 20 c Red\n',
    "g.tntp": (
        "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 6\n<END OF METADATA>\n\n"
        "~\tInit node\tTerm node\tCapacity\tLength (km)\t;\n"
        + "".join(f"\t{u}\t{v}\t900\t{w}\t;\n\t{v}\t{u}\t900\t{w}\t;\n" for u, v, w in TRIANGLE)
    ),
    "g.gml": (
        "graph [\n"
        + "".join(f'node [ id {v - 1} label "{v}" ]\n' for v in (1, 2, 3))
        + "".join(f"edge [ source {u - 1} target {v - 1} value {w} ]\n" for u, v, w in TRIANGLE)
        + "]\n"
    ),
    "g.graphml": (
        '<?xml version="1.0"?>\n<graphml>\n'
        '<key id="k" for="edge" attr.name="length" attr.type="string"/>\n'
        '<graph edgedefault="undirected">\n<node id="1"/><node id="2"/><node id="3"/>\n'
        + "".join(
            f'<edge source="{u}" target="{v}"><data key="k">{w:g}</data></edge>\n'
            for u, v, w in TRIANGLE
        )
        + "</graph>\n</graphml>\n"
    ),
    "sndlib.txt": (
        "?SNDlib native format; type: network; version: 1.0\n# roads\nMETA (\n unit = m\n)\n"
        "NODES (\n 1 ( 0.00 0.00 )\n 2 ( 90 0 )\n 3 ( 0 90 )\n)\nLINKS (\n"
        + "".join(f" L{u}{v} ( {u} {v} ) 0.00 0.00 {w} 6 ( 40 7 80 8 )\n" for u, v, w in TRIANGLE)
        + ")\nDEMANDS (\n D ( 1 2 ) 1 5.00 UNLIMITED\n)\nADMISSIBLE_PATHS (\n)\n"
    ),
    "sndlib.xml": (
        '<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network">\n'
        '<networkStructure><nodes coordinatesType="geographical">\n'
        + "".join(
            f'<node id="{v}"><coordinates><x>{x}</x><y>{y}</y></coordinates></node>\n'
            for v, x, y in ((1, 0, 0), (2, 90, 0), (3, 0, 90))
        )
        + "</nodes><links>\n"
        + "".join(
            f'<link id="L{u}{v}"><source>{u}</source><target>{v}</target>'
            f"<routingCost>{w}</routingCost><additionalModules><addModule><capacity>40</capacity>"
            "<cost>7</cost></addModule></additionalModules></link>\n"
            for u, v, w in TRIANGLE
        )
        + '</links></networkStructure>\n<demands><demand id="D"><source>1</source>'
        "<target>2</target><demandValue>5</demandValue></demand></demands>\n</network>\n"
    ),
    "g.json": json.dumps(
        {
            "directed": False,
            "nodes": [{"id": v} for v in (1, 2, 3)],
            "links": [{"source": u, "target": v, "cost": w} for u, v, w in TRIANGLE],
        },
        indent=1,
    ),
}


def write(folder, content, name="g.txt"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content, name="g.txt", **options):
    return read_graph(write(folder, content, name), **options)


def refusal(folder, content, name="g.txt", **options):
    """Return the message, which must name the file."""
    with pytest.raises(InputError) as caught:
        read(folder, content, name, **options)
    assert name in str(caught.value)
    return str(caught.value)


def edges(graph):
    return [graph.edge(edge) for edge in range(graph.m)]


def both_ways(graph):
    """Return the edges, each followed by its reverse weight."""
    return [(*edge, back) for edge, back in zip(edges(graph), graph.reverse_weights, strict=True)]


def links(graph):
    """Return the edges in a form that ignores order and direction."""
    return sorted((*sorted((u, v), key=str), w) for u, v, w in edges(graph))


def distance(graph, source, target):
    """Ask igraph. A zone other than the source keeps no leaving arc."""
    arcs = [(u, v, w) for (u, v), w in zip(graph.ends.tolist(), graph.weights, strict=True)]
    back = zip(graph.ends.tolist(), graph.reverse_weights, strict=True)
    arcs += [(v, u, w) for (u, v), w in back if w < float("inf")]
    s, t = graph.names.index(source), graph.names.index(target)
    arcs = [arc for arc in arcs if arc[0] == s or arc[0] not in graph.zones]
    peer = igraph.Graph(graph.n, [arc[:2] for arc in arcs], directed=True)
    return peer.distances(s, t, [arc[2] for arc in arcs])[0][0]
