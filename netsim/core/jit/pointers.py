"""This module holds all the LLVM code that reads or calls through a pointer.

llvmlite is removing typed pointers, but Numba still uses them, and llvmlite 0.44 by default accepts no others. So every
load and address computation names its own element type, and every pointer type comes from Numba.
"""

from typing import Any

from numba import types
from numba.core import cgutils

_WORD_BYTES = 8


def word_address(builder: Any, words: Any, index: int) -> Any:
    """Return the address of a word of a packed tuple. Both it and `words` are of Numba's type `voidptr`."""
    return builder.gep(words, [cgutils.intp_t(_WORD_BYTES * index)], inbounds=True, source_etype=cgutils.int8_t)


def load_word(context: Any, builder: Any, words: Any, index: int, word_type: Any = types.int64) -> Any:
    """Load a word of a packed tuple as this Numba type. LLVM is told that it never changes, so loops load it once."""
    address = builder.bitcast(word_address(builder, words, index), context.get_value_type(types.CPointer(word_type)))
    value = builder.load(address, typ=context.get_value_type(word_type))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def as_function(builder: Any, pointer: Any, function_type: Any) -> Any:
    """Cast a pointer so that it can be called as a function of this LLVM type.

    llvmlite reads the signature of a call from the type of the pointer, so that is taken from an unused declaration.
    """
    name = builder.module.get_unique_name("netsim_prototype")
    return builder.bitcast(pointer, cgutils.get_or_insert_function(builder.module, function_type, name).type)
