"""Plugins from outside: discovery, faults and options."""

import sys
from dataclasses import dataclass

import numpy as np
import pytest

import ftoracle
from ftoracle.cli.app import make_app
from ftoracle.plugin import Registry, Sampler, hookimpl
from ftoracle_backends.samplers.random import RandomSampler

PATH = ftoracle.Graph.from_edges(range(9), range(1, 10))
HEAD = "from ftoracle.plugin import *\nfrom ftoracle_backends import GreedySampler\n"
PLUGINS = {
    "crash": "raise RuntimeError('no licence')",
    "typo": "@hookimpl\ndef ftoracle_sampler(): return []",
    "argument": "@hookimpl\ndef ftoracle_samplers(config): return []",
    "raising": "@hookimpl\ndef ftoracle_samplers(): return 1 / 0",
    "instance": "@hookimpl\ndef ftoracle_samplers(): return [GreedySampler()]",
    "abstract": "class S(Sampler): name = 's'\n@hookimpl\ndef ftoracle_samplers(): return [S]",
    "repeat": "class S(GreedySampler): name = 'random'\n"
    "@hookimpl\ndef ftoracle_samplers(): return [S]",
    "command": "def query(): ...\ndef odd(x: int | str): ...\n"
    "@hookimpl\ndef ftoracle_commands(): return [query, odd]",
    "working": "class S(GreedySampler): name = 'mine'\n"
    "@hookimpl\ndef ftoracle_samplers(): return [S]",
}


def test_faulty_plugins_are_reported_and_the_rest_keep_working(tmp_path, monkeypatch):
    for name, code in PLUGINS.items():
        (tmp_path / f"plugin_{name}.py").write_text(HEAD + code)
        (info := tmp_path / f"{name}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Name: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[ftoracle]\nsame = plugin_{name}\n")
    monkeypatch.syspath_prepend(tmp_path)
    registry = Registry.installed()
    make_app(registry)
    for name in PLUGINS:
        sys.modules.pop(f"plugin_{name}", None)
        reports = [problem for problem in registry.problems if f" {name} 1.0" in problem]
        assert len(reports) == {"working": 0, "command": 2}.get(name, 1)
    assert registry.get("sampler", "random") is RandomSampler
    assert ftoracle.build(PATH, [0], sampler="mine", registry=registry).distance(0, 9) == 9
    with pytest.raises(ftoracle.PluginError, match=r"(?s)greedy, mine, random.*no licence"):
        registry.get("sampler", "licensed")


@dataclass
class EveryKth(Sampler):
    name = "every-kth"
    k: int = 1
    reverse: bool = False
    shift: float | None = None

    def sample(self, context, clients, hops):
        return clients[:: -self.k if self.reverse else self.k] + int(self.shift or 0)

    def count_bound(self, n, hops):
        return n


@pytest.mark.parametrize(
    ("options", "landmarks"),
    [
        ({"k": 4}, [0, 4, 8]),
        ({"k": "4", "reverse": "yes"}, [1, 5, 9]),
        ({"sampler.k": np.int64(4), "shift": 1}, [1, 5, 9]),
    ],
)
def test_options_reach_a_plugin_as_its_own_types(options, landmarks):
    class Plugin:
        @hookimpl
        def ftoracle_samplers(self):
            return [EveryKth]

    registry = Registry.installed()
    registry.register(Plugin())
    oracle = ftoracle.build(PATH, [0], sampler="every-kth", registry=registry, **options)
    assert oracle.tables["layer1.landmarks"].tolist() == landmarks


def test_an_oracle_loads_without_its_sampler(tmp_path):
    ftoracle.build(PATH, [0], sampler=EveryKth(3)).save(tmp_path / "o.fto")
    assert ftoracle.load(tmp_path / "o.fto").info()["options"]["sampler.k"] == 3


def test_landmarks_out_of_range_never_reach_a_kernel():
    with pytest.raises(ftoracle.PluginError, match="vertex indices"):
        ftoracle.build(PATH, [0], sampler=EveryKth(shift=5))
