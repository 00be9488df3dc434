"""Learned policies: a small network run by NumPy, stored as plain arrays and JSON in one .npz file."""

import io
import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from agents._adversary import Adversary
from bidding_env import _compact, _storage
from bidding_env._exact import Number, Values, one_of, show
from bidding_env._view import View
from bidding_env.batch import CLOSE

VERSION = 1
ROLES = ("bidder", "sealed", "seeing")


def write_arrays(path: _storage.PathLike, about: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    content = io.BytesIO()
    np.savez(content, about=np.frombuffer(json.dumps(about).encode(), np.uint8), **arrays)  # type: ignore[arg-type]
    _storage.write(path, content.getvalue())


def read_arrays(path: _storage.PathLike, kind: str, newest: int) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    content = _storage.read(path)
    try:
        if _storage.unpacked_size(content) > _storage.MAX_BYTES:
            raise ValueError("it unpacks to more than the size limit")
        arrays = dict(np.load(io.BytesIO(content), allow_pickle=False))
        about = json.loads(arrays.pop("about").tobytes())
        _storage.check_stamp(about, kind, newest)
    except Exception as error:  # Damage shows in zip, NumPy or JSON code, each in its own way.
        raise ValueError(f"{path} is damaged or is not a {kind} file: {error}") from error
    return about, arrays


class Network:
    """Layers of (weights, biases) with tanh between them, from the compact features to the two entries."""

    def __init__(self, layers: Sequence[tuple[np.ndarray, np.ndarray]], about: Mapping[str, Any]) -> None:
        self.layers, self.about = list(layers), dict(about)

    def __call__(self, features: np.ndarray) -> np.ndarray:
        hidden = features.astype(float)  # In float64, a game plays alike alone and in a batch.
        for weights, biases in self.layers[:-1]:
            hidden = np.tanh(hidden @ weights + biases)
        weights, biases = self.layers[-1]
        return np.clip(hidden @ weights + biases, -1, 1)

    def save(self, path: _storage.PathLike) -> None:
        arrays = {f"{part}_{k}": a for k, layer in enumerate(self.layers) for part, a in zip("wb", layer)}
        write_arrays(path, {**_storage.stamp("policy", VERSION), **self.about}, arrays)

    @classmethod
    def load(cls, path: _storage.PathLike) -> "Network":
        about, arrays = read_arrays(path, "policy", VERSION)
        try:
            one_of(about.get("role"), "its role", ROLES)
            network = cls([(arrays[f"w_{k}"], arrays[f"b_{k}"]) for k in range(len(arrays) // 2)], about)
            if network(np.ones(_compact.SIZE)).shape != (2,) or not all(np.isfinite(a).all() for a in arrays.values()):
                raise ValueError("its weights have the wrong shape or are not finite")
        except (ValueError, LookupError, TypeError) as error:
            raise ValueError(f"{path} is a damaged policy: {error}") from error
        return network


class Learned:
    memoryless = True

    def __init__(self, network: Network, name: str) -> None:
        self.network, self.name = network, name

    def promise(self, values: Values, b: Number) -> int:
        return 0


class LearnedBidder(Learned):
    def bid(self, view: View) -> Fraction:
        outlook = _compact.Outlook(view)
        return outlook.bid(self.network(outlook.features())[0])

    def select(self, view: View) -> list[int]:
        outlook = _compact.Outlook(view)
        return view.best[: outlook.count(self.network(outlook.features())[1], view.price, view.affordable)]

    def explain(self, view: View) -> str:
        best, fair = view.item_names[view.best[0]], _compact.Outlook(view).bid(0.0)
        return f"My network bids {show(self.bid(view))} where the fair price of {best} is {show(fair)}."


class LearnedAdversary(Learned, Adversary):
    """Bids sealed; or sees her bid, and matches it if it is within the price that he names."""

    def __init__(self, network: Network, name: str, target: int | None = None) -> None:
        Learned.__init__(self, network, name)
        Adversary.__init__(self, target)
        self.sees_bids = network.about["role"] == "seeing"

    def bid(self, view: View) -> Fraction:
        her, outlook, action = self._act(view)
        if not self.sees_bids:
            return outlook.bid(action[0], min(view.budget, her.budget))
        hers = view.bids.get(her.seat, Fraction(0))
        within = hers <= view.budget and hers <= outlook.bid(action[0], view.budget) * (1 + CLOSE)
        return hers if within else Fraction(0)

    def select(self, view: View) -> list[int]:
        her, outlook, action = self._act(view)
        return her.best[: outlook.count(action[1], view.price, view.affordable)]

    def explain(self, view: View) -> str:
        her = self.her_view(view)
        return f"My network bids {show(self.bid(view))} with {her.item_names[her.best[0]]}, her best item, at stake."

    def _act(self, view: View) -> tuple[View, _compact.Outlook, np.ndarray]:
        her = self.her_view(view)
        outlook = _compact.Outlook(her)
        return her, outlook, self.network(outlook.features(view.bids.get(her.seat, Fraction(0))))
