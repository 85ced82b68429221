"""What a graph reader promises."""

from abc import ABC
from typing import ClassVar


class Reader(ABC):
    """Reads one graph file format."""

    name: ClassVar[str]
