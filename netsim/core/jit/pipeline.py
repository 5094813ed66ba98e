"""Where netsim's compiler departs from Numba's."""

from typing import Any

from numba import types
from numba.core import compiler, compiler_machinery, ir, typed_passes

# Kernels never allocate, so they can do without Numba's reference counting, which would dominate each event.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# For closures, array expressions and the like, which kernels do not have
_IDLE_PASSES = "InlineClosureLikes", "NopythonRewrites", "LiteralUnroll", "FindLiterallyCalls", "WithLifting"


def _unsigned(index: Any) -> Any:
    """None for a slice, or for an index with a constant in it."""
    if isinstance(index, types.UniTuple) and _unsigned(index.dtype):
        return types.UniTuple(types.uintp, index.count)
    return types.uintp if type(index) is types.Integer else None


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(compiler_machinery.FunctionPass):  # type: ignore[misc]
    """In a kernel, only a constant index counts from the end. To test the others would slow every access."""

    _name = "netsim_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for step, signature in list(state.calltypes.items()):
            if isinstance(step, ir.SetItem) or getattr(step, "op", None) == "getitem":
                array, _, *value = signature.args
                if isinstance(array, types.Array) and (index := _unsigned(state.typemap[step.index.name])):
                    del state.calltypes[step]
                    state.calltypes[step] = signature.replace(args=(array, index, *value))
        return True


class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [each for each in manager.passes if each[0].__name__ not in _IDLE_PASSES]
        manager.add_pass_after(_UnsignedIndices, typed_passes.NopythonTypeInference)
        manager.finalize()
        return [manager]
