"""numba's passes, less the work that kernels have no use for.

numba optimises the whole of every function twice and makes machine code of it, though a helper only
ever runs inlined in a kernel. Leaving that out changes no result.
"""

import operator
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import cgutils, ir, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.cpython.builtins import do_minmax
from numba.extending import intrinsic

from ftoracle.paths.runtime.lowering import LeanLower, UnsignedLower

_NEEDLESS = (  # for what kernels do not have:
    untyped_passes.InlineClosureLikes,  # closures,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,  # expressions of whole arrays,
    typed_passes.IRLegalization,  # and references to release
)


def trim(manager: Any, unsigned: bool) -> None:
    """Change numba's usual passes, which a pass manager holds, to ours."""
    lowering = _UnsignedLowering if unsigned else _Lowering
    manager.passes = [
        (lowering if step is typed_passes.NativeLowering else step, about)
        for step, about in manager.passes
        if step not in _NEEDLESS
    ]
    manager.add_pass_after(_PlainExtremes, untyped_passes.IRProcessing)
    manager.finalize()


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Code whose functions are simplified one by one, and which is optimised once it is whole.

    Its loops are not unrolled. Most take only a few turns, so that would only add code.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                builder = self._pass_builder()
                builder.getFunctionPassManager().run(function, builder)

    def _optimize_final_module(self) -> None:
        builder = self._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)

    def _pass_builder(self) -> Any:
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        options.loop_vectorization = True
        return llvm.create_pass_builder(self._codegen._tm, options)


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


def _extreme(comparison: Any) -> Any:
    def of_numbers(typing_context: Any, *kinds: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            numbers = cgutils.unpack_tuple(builder, arguments[0])
            return do_minmax(context, builder, list(signature.args[0]), numbers, comparison)

        return typing_context.unify_types(*kinds)(types.StarArgTuple.from_types(kinds)), generate

    return intrinsic(of_numbers)


@register_pass(mutates_CFG=False, analysis_only=False)
class _PlainExtremes(FunctionPass):  # type: ignore[misc]
    """Makes `min` and `max` of numbers instructions. numba compiles a function for each type."""

    _name = "ftoracle_plain_extremes"
    _least, _greatest = _extreme(operator.lt), _extreme(operator.gt)

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        state.typingctx.refresh()  # on the first call, it has yet to learn of the two
        for block in state.func_ir.blocks.values():
            for loaded in (each.value for each in block.find_insts(ir.Assign)):
                if isinstance(loaded, ir.Global) and (loaded.value is min or loaded.value is max):
                    loaded.value = self._least if loaded.value is min else self._greatest
        return True
