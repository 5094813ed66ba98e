"""This module holds the options and the passes in which netsim's compiler departs from Numba's."""

from typing import Any

from numba import types
from numba.core import compiler, compiler_machinery, ir, typed_passes, untyped_passes

# Kernels never allocate. Without Numba's runtime (NRT), cached code also loads before the compiler is set up.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# These passes are for closures and array expressions, which kernels do not have.
_IDLE_PASSES = untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites


def _unsigned(index: Any) -> Any:
    """Return the unsigned type for an index, or None for a slice or an index with a constant in it."""
    if isinstance(index, types.UniTuple) and _unsigned(index.dtype):
        return types.UniTuple(types.uintp, index.count)
    return types.uintp if type(index) is types.Integer else None


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(compiler_machinery.FunctionPass):  # type: ignore[misc]
    """This pass makes variable array indices unsigned, so that no access has to test for a negative one.

    In a kernel, therefore, only a constant index counts from the end.
    """

    _name = "netsim_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        """Change the index type in the signature of each read and write of an array."""
        for step, signature in list(state.calltypes.items()):
            if isinstance(step, ir.SetItem) or getattr(step, "op", None) == "getitem":
                array, _, *value = signature.args
                if isinstance(array, types.Array) and (index := _unsigned(state.typemap[step.index.name])):
                    del state.calltypes[step]
                    state.calltypes[step] = signature.replace(args=(array, index, *value))
        return True


class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """The pipeline is the sequence of compiler passes for kernels and all that they call."""

    def define_pipelines(self) -> list[Any]:
        """Return Numba's nopython pipeline without the idle passes, and with unsigned indices."""
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [each for each in manager.passes if each[0] not in _IDLE_PASSES]
        manager.add_pass_after(_UnsignedIndices, typed_passes.NopythonTypeInference)
        manager.finalize()
        return [manager]
