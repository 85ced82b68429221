"""numba's compiler, less the work that kernels have no use for.

numba optimises every function three times and makes machine code of it, though a helper only ever
runs inlined in a kernel. Leaving that out changes no result, but it leans on numba's internals.
So a version of numba newer than those tried compiles in its usual way.
"""

import gc
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import compiler, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import register_pass

from ftoracle.paths.runtime.lowering import LeanLower, UnsignedLower

_NEWEST_TRIED = (0, 68)
_NEEDLESS = (  # for closures and expressions of whole arrays, which kernels do not have
    untyped_passes.InlineClosureLikes,
    typed_passes.NopythonRewrites,
    typed_passes.InlineOverloads,
)


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Code that is optimised once, when it is whole.

    Its loops are not unrolled. Most take only a few turns, so that would only add code.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        options.loop_vectorization = True
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _HelperLibrary(_KernelLibrary):
    """Code that is only ever linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    """Lowers a kernel into a `_KernelLibrary`, and a helper into a `_HelperLibrary`."""

    _name = "ftoracle_lowering"
    lowering_class = LeanLower

    def run_pass(self, state: Any) -> bool:
        named = state.targetctx.codegen(), state.func_id.func_qualname
        if not state.flags.no_cpython_wrapper:
            state.library = _KernelLibrary(*named)
            state.library.enable_object_caching()
            return bool(super().run_pass(state))
        state.library = _HelperLibrary(*named)
        state.flags.no_compile = True
        super().run_pass(state)
        key = list[None]().copy  # numba files code under a built-in method, which nothing calls
        state.targetctx.insert_user_function(key, state.cr.fndesc, [state.library])
        state["cr"] = state.cr._replace(cfunc=key)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _UnsignedLowering(_Lowering):
    _name = "ftoracle_unsigned_lowering"
    lowering_class = UnsignedLower


class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """The compiler of kernels and helpers."""

    lowering: type = _Lowering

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
            manager.passes = [
                (self.lowering if step is typed_passes.NativeLowering else step, about)
                for step, about in manager.passes
                if step not in _NEEDLESS
            ]
            manager.finalize()
        return [manager]


class UnsignedPipeline(Pipeline):
    """The same, for code in which no index is ever negative."""

    lowering = _UnsignedLowering
