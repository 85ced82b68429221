"""XML, streamed through expat so that errors have lines and entities are never expanded."""

import re
from abc import ABC, abstractmethod
from typing import NoReturn
from xml.parsers import expat

from ftoracle.support.text import limits
from ftoracle.support.text.file import TextFile

_ROOT = re.compile(
    r"\s*+(?:(?:<\?[^>]*+>|<!--.*?-->|<!DOCTYPE[^>]*+>)\s*+)*+<(?:\w++:)?(\w++)", re.S
)


def root_tag(head: str) -> str | None:
    """Return the name of the outermost element, if the text starts like XML."""
    return root[1] if (root := _ROOT.match(head)) else None


class XmlDocument(ABC):
    """Calls `start` and `end` for each element, with its name less any prefix."""

    def __init__(self, file: TextFile) -> None:
        self.file = file
        self._text: list[str] = []
        self._depth = 0
        self._margin = file.head[: len(file.head) - len(file.head.lstrip())].count("\n")
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    @abstractmethod
    def start(self, tag: str, xml: dict[str, str]) -> None:
        """Take an opening tag and its attributes."""

    @abstractmethod
    def end(self, tag: str, text: str) -> None:
        """Take a closing tag and the text since the tag before it."""

    def parse(self) -> None:
        """Read the whole file."""
        fed = 0
        try:
            for chunk in self.file.chunks():
                data = (chunk if fed else chunk.lstrip()).encode(errors="replace")
                self._parser.Parse(data)
                fed += len(data)
                if fed - self._parser.CurrentByteIndex > limits.MAX_LINE:
                    self.fail(f"a tag exceeds the limit of {limits.MAX_LINE:,} bytes; shorten it")
            self._parser.Parse(b"", True)
        except expat.ExpatError as cause:
            self.fail(
                f"the XML is broken ({expat.ErrorString(cause.code)}); "
                "correct it, or fetch the file again if it is cut short"
            )

    @property
    def line(self) -> int:
        """The line that is being read."""
        return self._parser.CurrentLineNumber + self._margin

    def fail(self, message: str) -> NoReturn:
        """Refuse the file at this line."""
        raise self.file.error(self.line, message) from None

    def required(self, tag: str, xml: dict[str, str], name: str) -> str:
        """Return a value that an element must have."""
        if not xml.get(name):
            self.fail(f"<{tag}> has no {name}; add it")
        return xml[name]

    def _refuse_entity(self, *_: object) -> None:
        self.fail("XML entities are not expanded, for safety; write their text out")

    def _start(self, name: str, xml: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.MAX_NESTING:
            self.fail(f"nesting exceeds the limit of {limits.MAX_NESTING}; flatten it")
        self.start(name.rpartition(":")[2], xml)
        self._text.clear()

    def _end(self, name: str) -> None:
        self._depth -= 1
        self.end(name.rpartition(":")[2], "".join(self._text))
        self._text.clear()
