"""Numba and llvmlite still have the private parts that `netsim.core.jit` uses. Run this first on a new release.

Nothing here imports the modules that use those parts, so each missing one fails under its own name.
"""

import ast
import pkgutil
from functools import reduce
from pathlib import Path

import numba
import pytest

from netsim.core import jit

TREES = {path.stem: ast.parse(path.read_text("utf-8")) for path in Path(jit.__file__).parent.glob("*.py")}


def imported_names(tree):
    """Yield the full name of all that a module reaches through its imports from Numba and llvmlite."""
    modules = {"numba": "numba", "llvmlite": "llvmlite"}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith(("numba", "llvmlite")):
            modules |= {each.name: f"{node.module}.{each.name}" for each in node.names}
    yield from modules.values()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            first, *rest = ast.unparse(node).split(".")
            if first in modules and all(map(str.isidentifier, rest)):
                yield ".".join([modules[first], *rest])


# jit overrides these, or reaches them through an object. An override of a method that has gone would fail silently.
MEMBERS = {
    "numba.core.caching.IndexDataCacheFile": "save _load_index _save_index _load_data _save_data _dump _data_name"
    " _data_path",
    "numba.core.caching.FunctionCache": "load_overload _load_overload",
    "numba.core.codegen.JITCodeLibrary": "add_ir_module _optimize_functions _optimize_final_module"
    " _finalize_final_module get_pointer_to_function",
    "numba.core.compiler.CompilerBase": "define_pipelines",
    "numba.core.compiler.Flags": "nrt forceinline no_compile no_cpython_wrapper no_cfunc_wrapper",
    "numba.core.compiler_machinery.PassManager": "add_pass_after finalize",
    "numba.core.typing.templates.AttributeTemplate": "generic_resolve",
    "numba.core.cpu.CPUContext": "add_linking_libs call_internal make_array populate_array get_value_type"
    " get_data_type get_abi_sizeof get_dummy_value call_conv",
    "numba.core.callconv.CPUCallConv": "get_function_type call_function return_status_propagate",
    "numba.core.cgutils._StructProxy": "_getvalue",
    "numba.core.pythonapi.PythonAPI": "long_as_voidptr",
}
# These exist only on instances, and are given as paths from a dispatcher or from the result of compiling it.
INSTANCE_MEMBERS = [
    *(f"dispatcher._cache._cache_file.{name}" for name in ("_index_name", "_version", "_source_stamp")),
    *("result.entry_point", "result.signature", "result.fndesc.llvm_func_name"),
    *("result.library._finalized", "result.library._codegen._data_layout"),
]
IMPORTED = {name for tree in TREES.values() for name in imported_names(tree)}


@pytest.fixture(scope="module")
def instances(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numba.config, "CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        dispatcher = numba.njit(lambda: 0, cache=True)
    dispatcher()
    return {"dispatcher": dispatcher, "result": dispatcher.overloads[()]}


def test_numba_still_has_every_private_part_that_jit_uses(instances):
    def exists(name):
        first, *rest = name.split(".")
        try:
            reduce(getattr, rest, instances[first]) if first in instances else pkgutil.resolve_name(name)
        except (AttributeError, ImportError):
            return False
        return True

    assert "numba.core.compiler.compile_extra" in IMPORTED
    members = [f"{owner}.{name}" for owner, names in MEMBERS.items() for name in names.split()]
    missing = [name for name in [*sorted(IMPORTED), *members, *INSTANCE_MEMBERS] if not exists(name)]
    assert not missing, f"Numba {numba.__version__} lacks {', '.join(missing)}; see docs/background/jit.md"


def test_jit_makes_none_of_the_calls_for_typed_pointers_that_llvmlite_is_removing():
    needs = {"load": "typ", "gep": "source_etype"}
    for node in (node for tree in TREES.values() for node in ast.walk(tree)):
        assert getattr(node, "attr", None) not in ("as_pointer", "pointee", "PointerType"), ast.unparse(node)
        if isinstance(node, ast.Call) and (keyword := needs.get(getattr(node.func, "attr", None))):
            assert keyword in [each.arg for each in node.keywords], ast.unparse(node)
