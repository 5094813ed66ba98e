"""The published JSON Schema is current, accepts the examples and rejects mistakes."""

import json

import jsonschema
from example_scenarios import three_of_four
from ruamel.yaml import YAML
from support import ROOT

from netsim.scenario.json_schema import json_schema


def test_the_published_schema_takes_the_examples_and_finds_mistakes():
    schema = json.loads((ROOT / "docs/scenario.schema.json").read_text())
    assert schema == json_schema(), "run: netsim schema > docs/scenario.schema.json"
    validator = jsonschema.Draft202012Validator(schema)
    for path in ROOT.glob("scenarios/**/*.yaml"):
        validator.validate(YAML(typ="safe").load(path))
    for mistake in {"topology": "omeag"}, {"measures": ["mtff"]}, {"run": {"seeds": 1}}, {"compare": {"a": {"x": 1}}}:
        assert not validator.is_valid(three_of_four(**mistake))
