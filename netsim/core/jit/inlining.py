"""This module compiles the functions and methods that kernels call, as code to be linked into the caller."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any, get_args, get_origin

from numba import types
from numba.core import codegen, compiler
from numba.core.registry import cpu_target
from numba.core.typing import templates
from numba.extending import lower_builtin

from netsim.core.jit.pipeline import OPTIONS, Pipeline

Function = Callable[..., Any]

_TYPES = {int: types.int64, float: types.float64, bool: types.boolean, None: types.none}


def _type_for(annotation: Any) -> Any:
    """Return Numba's type for an annotation of a number, a tuple of numbers or None. Any other gives None."""
    if get_origin(annotation) is tuple:
        items = list(map(_type_for, get_args(annotation)))
        return None if None in items else types.BaseTuple.from_types(items)
    return _TYPES.get(annotation)


def declared(function: Function) -> tuple[Any, list[Any]]:
    """Return Numba's types for a function's result and parameters, with None where the annotation does not tell."""
    signature = inspect.signature(function)
    return _type_for(signature.return_annotation), [
        _type_for(each.annotation) for each in signature.parameters.values()
    ]


def build_template(typing: Callable[..., Any], build: Function) -> type:
    """Register a new function or method with Numba, and return its template.

    `typing` gives its signature for some types of argument, and `build` emits its code.
    """

    class Template(templates.AbstractTemplate):  # type: ignore[misc]
        key, this = object(), None

        def generic(self, arguments: Sequence[Any], _: Any) -> Any:
            if self.this is None:
                return typing(*arguments)
            unbound = typing(self.this, *arguments)
            return templates.signature(unbound.return_type, *unbound.args[1:], recvr=self.this)

    lower_builtin(Template.key, types.VarArg(types.Any))(build)
    return Template


class _Unfinished(codegen.JITCodeLibrary):  # type: ignore[misc]
    """An unfinished library holds code that only its callers optimise and translate, which saves compile time."""

    def add_ir_module(self, module: Any) -> None:
        """Mark the functions that are not to be inlined, which llvmlite 0.44 cannot do once the module is parsed."""
        for function in module.functions:
            if function.blocks and not function.linkage and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@functools.cache
def _code(function: Function, parameters: tuple[Any, ...], is_inlined: bool) -> Any:
    """Compile a callee for these types of parameter into an unfinished library, with no wrapper for Python."""
    flags = cpu_target.options.parse_as_flags(compiler.Flags(), OPTIONS | {"forceinline": is_inlined, "nopython": True})
    flags.no_compile = flags.no_cpython_wrapper = True
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Unfinished(target.codegen(), function.__qualname__)
    return compiler.compile_extra(typing, target, function, parameters, None, flags, {}, library, Pipeline)


@functools.cache
def function_template(function: Function, is_inlined: bool = True) -> type:
    """Return the template by which kernels call a function or a method.

    Numbers are converted to the types that it declares, so that it is compiled once whatever their width.
    """
    numbers = declared(function)[1]

    def typing(*arguments: Any) -> Any:
        pairs = zip(numbers, arguments, strict=True)
        return _code(function, tuple(number or types.unliteral(given) for number, given in pairs), is_inlined).signature

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        code = _code(function, signature.args, is_inlined)
        context.add_linking_libs([code.library])
        return context.call_internal(builder, code.fndesc, signature, arguments)

    return build_template(typing, build)


@functools.cache
def function_type(function: Function, is_inlined: bool) -> Any:
    """Return Numba's type for a function that kernels call."""
    return types.Function(function_template(function, is_inlined))
