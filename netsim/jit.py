"""How netsim uses Numba: cached kernels, and named tuples whose methods compile.

A `@compilable` named tuple holds arrays, which are its mutable state. Its methods run as plain Python when
Python calls them and are inlined when a kernel does, so a rule is written once for both engines.
"""

import functools
import hashlib
import inspect
import math
import os
import secrets
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.extending import as_numba_type, get_cython_function_address, intrinsic, overload_method, register_jitable
from numpy.typing import DTypeLike, NDArray

from netsim.unboxing import kept

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]
Flags = NDArray[np.bool_]
Records = NDArray[Any]

unsigned = np.uint64  # as an index, it spares the test for counting from the end
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T", bound=type)
S = TypeVar("S")

# Kernels never allocate, so they can do without Numba's reference counting, which would dominate each event.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_CACHE_LINES = 128  # bytes that a processor fetches together
_INLINED = {**_OPTIONS, "forceinline": True, "no_cfunc_wrapper": True}


@functools.cache
def source_digest() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py"), key=lambda path: path.parts):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


@functools.cache
def cache_folder() -> Path | None:
    """Where compiled code is kept, or None if nowhere is writable.

    Numba misses a change to a callee in another file, so the folder is named after all the sources.
    """
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("netsim")
    folder = Path(root, source_digest())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


@functools.cache
def _dispatcher(function: Callable[..., Any]) -> Any:
    folder, theirs = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # Numba reads this while decorating, and has no argument for it
    try:
        dispatcher = numba.njit(function, cache=folder is not None, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = theirs
    # Numba numbers its files without a lock, so two runs that compile at once could swap their code for good.
    with suppress(AttributeError):
        dispatcher._cache._cache_file._data_name = lambda _: f"{function.__name__}-{secrets.token_hex(8)}.nbc"
    dispatcher.compile = functools.partial(_linking, dispatcher.compile)
    return dispatcher


def kernel(function: F) -> F:
    """Compile a function on first use, whoever calls it."""
    return cast(F, _dispatcher(function))


def inlined(function: F) -> F:
    """Let kernels call a plain function."""
    return cast(F, register_jitable(**_INLINED)(function))


_method_names: set[str] = set()


def compilable(cls: T) -> T:
    """Let kernels call the methods of a named tuple.

    Methods of one name must take the same parameters, and no tuple may have a field of that name.
    """
    for name, method in vars(cls).items():
        if inspect.isfunction(method) and not name.startswith("_") and name not in _method_names:
            _method_names.add(name)
            _register(method)
    return cls


def _register(method: Callable[..., Any]) -> None:
    @functools.wraps(method)
    def look_up(self: Any, *_: Any) -> Any:
        found = getattr(self.instance_class, method.__name__, None)
        return found if inspect.isfunction(found) else None

    overload_method(numba.types.BaseNamedTuple, method.__name__, strict=False, jit_options=_INLINED)(look_up)


def compiled(method: F) -> F:
    """The compiled form of a bound method of a `@compilable` tuple, cheap to call from Python.

    The argument types come from the annotations, which spares Numba's dispatch on every call.
    """
    owner, function = method.__self__, method.__func__  # type: ignore[attr-defined]
    arguments = [as_numba_type(each.annotation) for each in inspect.signature(method).parameters.values()]
    kind, handle = kept(owner)
    return cast(F, functools.partial(_dispatcher(function).compile((kind, *arguments)), handle))


_special_functions: list[str] = []


@functools.cache
def _link(name: str) -> None:
    llvmlite.binding.add_symbol(f"netsim_{name}", get_cython_function_address("scipy.special.cython_special", name))


def _linking(compile_for: Callable[[Any], Any], signature: Any) -> Any:
    """Only now, as SciPy is slow to import and `netsim check` can mostly do without."""
    for name in _special_functions:
        _link(name)
    return compile_for(signature)


def special_function(name: str, arity: int) -> Callable[..., float]:
    """A function of `scipy.special` for kernels. Calls end with an extra 0, which Cython expects.

    It is linked by name and not by address, so that its callers can be cached.
    """
    _special_functions.append(name)
    signature = numba.float64(*[numba.float64] * arity, numba.intc)
    return cast(Callable[..., float], numba.types.ExternalFunction(f"netsim_{name}", signature))


def _count_bits(context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(*arguments)


def _highest_bit(context: Any, word: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], context.get_constant(numba.boolean, False))
        return builder.sub(zeros.type(63), zeros)

    return word(word), build


count_bits: Callable[[int], int] = intrinsic(_count_bits)
highest_bit: Callable[[int], int] = intrinsic(_highest_bit)


def frozen(table: NDArray[Any]) -> NDArray[Any]:
    """Mark a table for kernels as one that never changes, so that workers can share it."""
    table.flags.writeable = False
    return table


def indices(numbers: NDArray[Any]) -> Indices:
    return frozen(np.ascontiguousarray(numbers, np.uint32))


class Common(NamedTuple):
    """Words that all workers write to. Each is written whole, and none may change a result."""

    words: Ints


def scratch(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros for one worker. No other array shares their cache lines, which would slow the other cores."""
    size = math.prod(shape if isinstance(shape, tuple) else [shape]) * np.dtype(dtype).itemsize
    return np.zeros(size + 2 * _CACHE_LINES, np.uint8)[_CACHE_LINES:-_CACHE_LINES].view(dtype).reshape(shape)


def _apart(array: NDArray[Any]) -> NDArray[Any]:
    copy = scratch(array.shape, array.dtype)
    copy[...] = array
    return copy


def fresh(state: S) -> S:
    """A copy of a `@compilable` tuple, for one worker to change. An array that stands in it twice stays one."""
    copies: dict[int, Any] = {}

    def copy(field: Any) -> Any:
        if isinstance(field, tuple) and not isinstance(field, Common):
            return type(field)(*map(copy, field))
        if isinstance(field, np.ndarray) and field.flags.writeable and id(field) not in copies:
            copies[id(field)] = field.copy() if type(field) is not np.ndarray else _apart(field)
        return copies.get(id(field), field)

    return cast(S, copy(state))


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
