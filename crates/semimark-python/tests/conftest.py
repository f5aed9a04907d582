from pathlib import Path

import pytest

import semimark

WEAR = """
param beta[1], lambda
states new, worn
up new
start new
new -> worn after erlang(2, beta[1])
new -> worn rate lambda
"""


@pytest.fixture
def root():
    return Path(__file__).parents[3]


@pytest.fixture
def wear():
    """Its MTTF is (2*beta + lambda)/(beta + lambda)^2."""
    return semimark.Model(WEAR)


@pytest.fixture
def example(root):
    return lambda name, **options: semimark.Model.from_file(
        root / f"examples/{name}.smp", **options
    )
