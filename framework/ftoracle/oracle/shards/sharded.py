"""A folder of shards, opened as one oracle."""

from __future__ import annotations

import os
import shutil
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ftoracle.errors import OracleFileError
from ftoracle.graph.route import Walk
from ftoracle.host.contracts import Answers
from ftoracle.host.registry import Registry
from ftoracle.oracle.asking import Oracle
from ftoracle.oracle.shards.manifest import Shard, prepare_folder, read_manifest, write_manifest
from ftoracle.oracle.storage import read_oracle
from ftoracle.support.arrays import Array, Floats, Indices, Tables, offsets, prefixed
from ftoracle.support.container import damaged, read_seal
from ftoracle.support.files import replacing


def open_shards(folder: str | os.PathLike[str], registry: Registry | None) -> Oracle:
    """Check that every shard is there. Each is checked in full when it is first needed."""
    return ShardedOracle(_Shards(Path(folder).absolute(), registry))


class _Shards(Answers):
    """Hands each query to the shard of its source."""

    def __init__(self, folder: Path, registry: Registry | None) -> None:
        self.folder, self.listed, self._registry = folder, read_manifest(folder), registry
        for shard in self.listed:
            self.checked_path(shard)
        self._opened = {0: read_oracle(folder / self.listed[0].file, registry)}
        self._lock = threading.Lock()
        counts = np.array([len(shard.sources) for shard in self.listed])
        self._shard = np.repeat(np.arange(len(counts)), counts)
        self._local = (np.arange(counts.sum()) - offsets(counts)[self._shard]).astype(np.int32)
        self._places = list(zip(self._shard.tolist(), self._local.tolist(), strict=True))

    def checked_path(self, shard: Shard) -> Path:
        path = self.folder / shard.file
        if read_seal(path) != shard.seal:
            raise damaged(path, "it is not the file that the manifest lists")
        return path

    def oracle(self, index: int) -> Oracle:
        if index not in self._opened:
            with self._lock:
                if index not in self._opened:
                    path, graph = self.checked_path(self.listed[index]), self._opened[0].graph
                    self._opened[index] = read_oracle(path, self._registry, graph)
        return self._opened[index]

    def distance(self, source: int, target: int, failed: int) -> float:
        index, local = self._places[source]
        return self.oracle(index)._answers.distance(local, target, failed)

    def walk(self, source: int, target: int, failed: int) -> Walk:
        index, local = self._places[source]
        return self.oracle(index)._answers.walk(local, target, failed)

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        result = np.empty(len(source))
        for answers, some in self._split(source):
            result[some] = answers.distances(self._local[source[some]], target[some], failed[some])
        return result

    def distance_without(self, source: int, target: int, vertex: int) -> float:
        index, local = self._places[source]
        return self.oracle(index)._answers.distance_without(local, target, vertex)

    def walk_without(self, source: int, target: int, vertex: int) -> Walk:
        index, local = self._places[source]
        return self.oracle(index)._answers.walk_without(local, target, vertex)

    def distances_without(self, source: Indices, target: Indices, vertex: Indices) -> Floats:
        result = np.empty(len(source))
        for answers, some in self._split(source):
            local = self._local[source[some]]
            result[some] = answers.distances_without(local, target[some], vertex[some])
        return result

    def cases(self, source: Indices, target: Indices, failed: Indices) -> dict[str, Array]:
        masks: dict[str, Array] = {}
        for answers, some in self._split(source):
            found = answers.cases(self._local[source[some]], target[some], failed[some])
            for name, mask in found.items():
                masks.setdefault(name, np.zeros(len(source), bool))[some] = mask
        return masks

    def _split(self, source: Indices) -> Iterator[tuple[Answers, Array]]:
        shard = self._shard[source].astype(np.min_scalar_type(len(self.listed)))
        order, starts = np.argsort(shard, kind="stable"), offsets(np.bincount(shard))
        for index in np.flatnonzero(np.diff(starts)).tolist():
            yield self.oracle(index)._answers, order[starts[index] : starts[index + 1]]


class ShardedOracle(Oracle):
    """An `Oracle` whose tables lie in several files."""

    def __init__(self, shards: _Shards) -> None:
        self._shards, first = shards, shards.oracle(0)
        sources = np.array([index for shard in shards.listed for index in shard.sources], np.int32)
        super().__init__(first.graph, sources, first._recipe, first.tables, first._facts)

    def _open(self) -> Answers:
        return self._shards

    @property
    def tables(self) -> Tables:
        """Every shard's arrays, which opens and checks them all."""
        tables: dict[str, Array] = {}
        for index in range(len(self._shards.listed)):
            tables |= prefixed(f"shard{index}", self._shards.oracle(index).tables)
        return tables

    @property
    def nbytes(self) -> int:
        return sum(shard.nbytes for shard in self._shards.listed)

    def info(self) -> dict[str, Any]:
        return {**super().info(), "shards": len(self._shards.listed)}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Copy the shards into the folder `path`."""
        prepare_folder(Path(path))
        for shard in self._shards.listed:
            with (
                replacing(Path(path, shard.file), error=OracleFileError) as copy,
                self._shards.checked_path(shard).open("rb") as original,
            ):
                shutil.copyfileobj(original, copy)
        write_manifest(Path(path), self._shards.listed)
