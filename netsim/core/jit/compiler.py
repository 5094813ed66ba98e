"""This module compiles kernels, or loads them from the cache, and calls them from Python."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import MethodType
from typing import Any

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from netsim.core.jit.cache import cache_folder
from netsim.core.jit.cache_files import CheckedFiles
from netsim.core.jit.inlining import Function, declared
from netsim.core.jit.intrinsics import link_special_functions
from netsim.core.jit.packing import Kind, Packed, packed
from netsim.core.jit.pipeline import OPTIONS, Pipeline
from netsim.core.jit.structs import numba_type


@global_compiler_lock  # type: ignore[untyped-decorator]
@functools.cache
def _dispatcher(function: Function) -> Any:
    """Return Numba's dispatcher for a function. It holds the compiler's lock, as it borrows a global setting."""
    link_special_functions()
    folder, previous = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # Numba reads this while decorating, and has no argument for it
    try:
        nogil = not hasattr(function, "_holds_gil")
        dispatcher = numba.njit(function, cache=folder is not None, nogil=nogil, pipeline_class=Pipeline, **OPTIONS)
    finally:
        numba.config.CACHE_DIR = previous
    if folder:
        dispatcher._cache._cache_file.__class__ = CheckedFiles
        # `load_overload` first imports all that Numba could compile, which a kernel without NRT does not need.
        dispatcher._cache.load_overload = dispatcher._cache._load_overload
    return dispatcher


@functools.cache
def _inferred(function: Function, parameters: tuple[Any, ...]) -> Any:
    """Return the entry point of a function for these types of parameter, with the result type that Numba infers."""
    return _dispatcher(function).compile(parameters)


def call(function: Function, arguments: tuple[Any, ...]) -> Any:
    """Call a kernel from Python, compiled for the types of these arguments. Each tuple among them is packed anew."""
    values = [packed(each) if isinstance(each, tuple) else each for each in arguments]
    parameters = (numba_type(each.kind) if isinstance(each, Packed) else numba.typeof(each) for each in values)
    return _inferred(function, tuple(parameters))(*values)


@functools.cache
def entry(function: Function, owner: Kind | None = None) -> Any:
    """Compile a function for the types that it declares, and return Numba's `CompileResult`.

    For a method, `owner` is the kind of its tuple.
    """
    result, parameters = declared(function)
    if owner:
        parameters[0] = numba_type(owner)
    dispatcher = _dispatcher(function)
    dispatcher.compile(result(*parameters))
    return dispatcher.overloads[tuple(parameters)]


def bound(method: Function, owner: tuple[Any, ...]) -> Function:
    """Return a method's compiled code, bound to a tuple that is packed once and lives as long as the result."""
    handle = packed(owner)
    return MethodType(entry(method, handle.kind).entry_point, handle)  # quicker to call than a partial


@functools.cache
def method_address(protocol_method: Function, owner: Kind) -> int:
    """Return the address of the code with which this kind of tuple implements a method of a protocol."""
    method = getattr(numba_type(owner).owner, protocol_method.__name__)
    assert declared(method) == declared(protocol_method), method
    code = entry(method, owner)
    return int(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))


@contextmanager
def on_first_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if Numba has to compile, and not if all comes from the cache."""
    once = functools.cache(announce)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            once()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def wait_for_compiler() -> None:
    """Return once no thread is compiling."""
    with global_compiler_lock:
        pass
