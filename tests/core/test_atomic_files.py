"""Files that are written together are replaced together or not at all."""

import pytest

from netsim.core.atomic_files import write_together
from netsim.core.errors import Refusal


def test_no_file_is_replaced_unless_all_can_be(tmp_path):
    (tmp_path / "first").write_text("earlier")
    with pytest.raises(Refusal, match="cannot be written"):
        write_together({tmp_path / "first": "later", tmp_path / "first" / "second": "later"})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
