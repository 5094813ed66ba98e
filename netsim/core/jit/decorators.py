"""This module has the decorators that mark what is compiled, and does not import Numba.

Numba asks each marked object for its `_numba_type_` when a kernel uses it.
"""

import functools
import importlib
from collections.abc import Callable
from types import MethodType, ModuleType
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T", bound=type)


def backend(module: str) -> ModuleType:
    """Import and return one of the modules of this package that need Numba."""
    return importlib.import_module(f".{module}", __package__)


class _Kernel:
    """A kernel is a function that runs compiled, whether Python or another kernel calls it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.func = function

    def __call__(self, *arguments: Any) -> Any:
        return backend("compiler").call(self.func, arguments)

    @property
    def _numba_type_(self) -> Any:
        return backend("inlining").function_type(self.func, is_inlined=False)


class _Inlined(functools.partial[Any]):
    """An inlined function is plain Python to Python, and becomes part of each kernel that calls it."""

    @property
    def _numba_type_(self) -> Any:
        return backend("inlining").function_type(self.func, is_inlined=True)


class _Intrinsic:
    """An intrinsic is a function that is written in LLVM code, and known here only by its name."""

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def _numba_type_(self) -> Any:
        return backend("intrinsics").type_named(self.name)


def intrinsic(name: str) -> Any:
    """Return one of the functions of `netsim.core.jit.intrinsics`, which only kernels can call."""
    return _Intrinsic(name)


count_bits: Callable[[int], int] = intrinsic("count_bits")
highest_bit: Callable[[int], int] = intrinsic("highest_bit")
select: Callable[[bool, int, int], int] = intrinsic("select")


def kernel(function: F) -> F:
    """Compile a function on first use, whoever calls it. It is not inlined into the kernels that call it."""
    return cast(F, _Kernel(function))


def inlined(function: F) -> F:
    """Let kernels call a plain function, which is inlined into them."""
    return cast(F, _Inlined(function))


def compilable(cls: T) -> T:
    """Let kernels call the methods of a named tuple."""
    cls._is_compilable = True  # type: ignore[attr-defined]
    return cls


def holds_gil(method: F) -> F:
    """Keep the global interpreter lock (GIL) while Python calls this method through `compiled`.

    This is for short methods that Python calls at every event, where releasing the lock takes longer than the call.
    """
    method._holds_gil = True  # type: ignore[attr-defined]
    return method


def compiled(function: F) -> F:
    """Return the compiled form of a bound method of a `@compilable` tuple, or of a marked function of numbers.

    It is cheap to call from Python, as the annotations fix its types and Numba need not dispatch on them.
    """
    if isinstance(function, MethodType):
        return cast(F, backend("compiler").bound(function.__func__, function.__self__))
    return cast(F, backend("compiler").entry(function.func).entry_point)  # type: ignore[attr-defined]
