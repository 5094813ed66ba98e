"""This module guards the files of compiled code. Numba writes them without fsync, so a crash can damage one."""

import hashlib
import pickle
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

_DIGEST = hashlib.sha256().digest_size


class CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """These files hold one function's index and code. One that cannot be used counts as absent, and is rewritten."""

    def save(self, key: Any, data: Any) -> None:
        """Store some code if the disk has room; the run has it either way."""
        with suppress(OSError):
            super().save(key, data)

    def _load_index(self) -> Any:
        """Return the index of this version of Numba and of the source, or an empty one."""
        with suppress(Exception):  # a damaged pickle can raise anything
            return dict(self._load_data(self._index_name)[self._version, self._source_stamp])
        return {}

    def _save_index(self, overloads: Any) -> None:
        """Store the index with a checksum, as the code is stored."""
        self._save_data(self._index_name, {(self._version, self._source_stamp): overloads})

    def _load_data(self, name: str) -> Any:
        """Return what a file holds, or None if its checksum is wrong.

        Damaged machine code would still unpickle, and then crash or give wrong numbers.
        """
        content = Path(self._data_path(name)).read_bytes()
        if hashlib.sha256(content[_DIGEST:]).digest() != content[:_DIGEST]:
            return None
        return pickle.loads(content[_DIGEST:])

    def _dump(self, obj: Any) -> bytes:
        """Return the pickle of an object, preceded by its checksum."""
        content: bytes = super()._dump(obj)
        return hashlib.sha256(content).digest() + content

    def _data_name(self, number: int) -> str:
        """Return a random name for a new file of code.

        Numba numbers its files without a lock, so two runs that compile at once could swap their code for good.
        """
        return f"{self._index_name.partition('-')[0].rpartition('.')[2]}-{secrets.token_hex(8)}.nbc"
