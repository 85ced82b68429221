"""The compilers of kernels and helpers.

Their `passes` take far less time than numba's own, but lean on its internals. So a version of numba
newer than those tried compiles in its usual way, and never imports them.
"""

import gc
from typing import Any

import numba
from numba.core import compiler

_NEWEST_TRIED = (0, 68)


class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """For code in which a negative index counts from the end, as in Python."""

    unsigned = False

    def compile_extra(self, function: Any) -> Any:
        """Compile with the collector paused. It would find nothing, in a tenth of the time."""
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()

    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        if numba.version_info.short <= _NEWEST_TRIED:
            from ftoracle.paths.runtime.passes import trim

            trim(manager, self.unsigned)
        return [manager]


class UnsignedPipeline(Pipeline):
    """For code in which no index is ever negative."""

    unsigned = True
