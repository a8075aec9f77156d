"""The published schema, against what the command prints."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

ROOT = Path(__file__).parents[2]


def closed(schema):
    """Users must allow for new keys, but the schema is to name all of today's."""
    if not isinstance(schema, dict):
        return schema
    strict = {"additionalProperties": False} if "required" in schema else {}
    return strict | {key: closed(own) for key, own in schema.items()}


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("solve", "solve examples/tripod.gcs --digits 20 --exact"),
        ("solve", "solve examples/four_bar.gcs --drive A.x"),
        ("solve", "solve tests/findings/out_of_reach.gcs"),
        ("check", "check tests/findings/second_diagonal_wrong.gcs --about A,B"),
        ("check", "check tests/findings/thales.gcs"),
        ("plan", "plan examples/jansen.gcs --planner frontier"),
        ("export", "export examples/tripod.gcs --to phc"),
        ("sweep", "sweep examples/platform.gcs --vary leg=1"),
        ("sweep", "sweep examples/straight_foot.gcs --vary link=3 --value foot"),
        ("error", "solve tests/errors/names.gcs"),
        ("error", "solve --nonsense"),
    ],
)
def test_output_fits(kind, arguments):
    command = [os.environ.get("GCS", ROOT / "target/debug/gcs"), *arguments.split(), "--json"]
    output = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=False).stdout)
    definitions = closed(json.loads((ROOT / "docs/schema.json").read_text())["$defs"])
    Draft202012Validator({"$defs": definitions, "$ref": f"#/$defs/{kind}"}).validate(output)
