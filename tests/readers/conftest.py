"""The built program, and the inputs that its output is tried on."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("SEMIMARK", str(ROOT / "target/debug/semimark"))


@pytest.fixture
def program():
    return PROGRAM


@pytest.fixture
def semimark():
    """Runs the program at the top of the repository, and returns what it prints."""

    def run(*arguments, status=0, model=None):
        command = [PROGRAM, *map(str, arguments)]
        done = subprocess.run(command, cwd=ROOT, input=model, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout

    return run


@pytest.fixture
def examples():
    files = sorted((ROOT / "examples").glob("*.smp"))
    assert files
    return files


@pytest.fixture
def inversions():
    """Each row of the hard transforms, with the arguments that invert it."""
    rows = map(json.loads, (ROOT / "tests/data/inversions.jsonl").read_text().splitlines())
    return [
        (row, ["invert", row["expr"], *(f"--set={x}={value}" for x, value in row["set"].items())])
        for row in rows
    ]
