import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest

CENTERS = np.array([[0.0, 0, 0], [8, 0, 4], [0, 9, -4]])


@pytest.fixture
def truth():
    return np.repeat([0, 1, 2], [70, 50, 30])


@pytest.fixture
def blobs(truth):
    """Three groups of falling size, so `order="size"` gives `truth`."""
    return CENTERS[truth] + np.random.default_rng(0).normal(0, 0.5, (len(truth), 3))


@pytest.fixture
def python(tmp_path):
    """Runs a script in a Python of its own, and gives what it printed."""

    def run(script, **environment):
        words = [sys.executable, "-c", textwrap.dedent(script)]
        done = subprocess.run(words, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
