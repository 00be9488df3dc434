"""Other people's models as agents.

`wrap` settles how the model was trained. Its agent rebuilds from each view the `Turn` that the env would have
shown, has a `Predictor` ask the model, and reads the answer with the env's own form.
"""

from agents.learned.wrapped._agent import WrappedModel
from agents.learned.wrapped._wrap import load_sb3, wrap

__all__ = ["WrappedModel", "load_sb3", "wrap"]
