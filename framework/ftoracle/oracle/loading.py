"""Opens a saved oracle of either kind."""

import os

from ftoracle.host.registry import Registry
from ftoracle.oracle.asking import Oracle
from ftoracle.oracle.building import with_budget
from ftoracle.oracle.shards.sharded import open_shards
from ftoracle.oracle.storage import Plugins, read_oracle


def load(
    path: str | os.PathLike[str],
    registry: Registry | None = None,
    *,
    memory: int | str | None = None,
) -> Oracle:
    """Open a saved oracle: a file, or a folder of shards.

    Every byte is checked against its checksum, and the tables are then used in place,
    memory-mapped. The file only names its plugins: it holds no code, and none is imported for it.
    `memory` bounds the tables together with what is kept for answering closures.
    """
    opener = open_shards if os.path.isdir(path) else read_oracle
    return with_budget(opener(path, Plugins(registry)), memory)
