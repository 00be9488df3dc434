"""Seeded play, the compact features and every released agent's moves are those of the first release."""

from importlib.util import find_spec

import numpy as np
import pytest
from program import PARTS
from support import FIXTURES


@pytest.mark.parametrize("name", PARTS)
def test_the_same_as_released(name):
    if name.startswith("vector") and not find_spec("torch"):
        pytest.skip("torch is not installed")
    part, case = PARTS[name]
    with np.load(FIXTURES / "released" / "play.npz") as released:
        # Networks run on the machine's own BLAS, whose last digits vary.
        np.testing.assert_allclose(np.array(part(case), float), released[name], rtol=1e-6, atol=1e-9)
