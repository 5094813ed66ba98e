"""A file that holds no readable results is refused with the cause."""

import json

import pytest
from made_up_results import document, made_row

from netsim.core.errors import Refusal
from netsim.report.reader import read


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "has no results.json"),
        ('{"format": 1, "res', "is damaged"),
        ("[]", "holds no results"),
        (json.dumps(document([], format=2)), "upgrade netsim"),
        (json.dumps(document([made_row("a", 1) | {"value": "many"}])), "damaged at results.0.value"),
        (json.dumps(document([made_row("a", float("nan"))])), "damaged at results.0.value"),
        (json.dumps(document([], networks=[{"description": ""}])), "damaged at networks.0"),
    ],
    ids=range(7),
)
def test_what_is_not_results_is_refused(tmp_path, content, words):
    if content:
        (tmp_path / "results.json").write_text(content)
    with pytest.raises(Refusal, match=words):
        read(tmp_path)
    with pytest.raises(Refusal, match="No such file"):
        read(tmp_path / "absent")
