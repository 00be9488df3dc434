"""Instances in JSON: our format, plain nested dicts or lists, and fairpyx's."""

import json
import unicodedata
import warnings
from typing import Any

from bidding_env._exact import brief, dump
from bidding_env._storage import check_stamp, parse_json, stamp
from bidding_env.instance._instance import Instance, check_size, numbered
from bidding_env.instance._options import Options, settle

VERSION = 1


def to_data(instance: Instance) -> dict[str, Any]:
    return {
        **stamp("instance", VERSION),
        "agents": list(instance.agent_names),
        "items": list(instance.item_names),
        "entitlements": [dump(b) for b in instance.entitlements],
        "values": [[dump(value) for value in row] for row in instance.values],
    }


def from_data(data: Any) -> Instance:
    check_stamp(data, "instance", VERSION)
    if missing := [key for key in ("agents", "items", "entitlements", "values") if data.get(key) is None]:
        raise ValueError(f"the instance lacks the key {missing[0]!r}")
    return Instance(data["values"], data["entitlements"], agent_names=data["agents"], item_names=data["items"])


def write(instance: Instance) -> str:
    lines = (f' "{key}": {json.dumps(part, ensure_ascii=False)}' for key, part in to_data(instance).items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read(text: str, options: Options) -> Instance:
    data = parse_json(text, object_pairs_hook=lambda pairs: _without_repeats(pairs, options))
    if not isinstance(data, dict):
        return Instance(data)
    fields = {key.casefold(): part for key, part in data.items()}
    if isinstance(fields.get("format"), str):
        return from_data(fields)
    key = next((key for key in ("valuations", "values") if _is_table(fields.get(key))), None)
    if key is None:
        if "entitlements" in fields:
            raise ValueError('beside "entitlements", put the values under the key "values"')
        return Instance(_completed(data, warn=not options.blank))
    values = _completed(fields.pop(key), warn=key == "values" and not options.blank)
    entitlements = fields.pop("entitlements", fields.pop("agent_entitlements", None))
    names = {} if isinstance(values, dict) else {f"{k}_names": fields.pop(f"{k}s", None) for k in ("agent", "item")}
    if ignored := [name for name, part in fields.items() if part not in (None, {}, [])]:
        warnings.warn(f"ignored {brief(ignored)}: each item has one copy, and anyone may take it", stacklevel=2)
    return Instance(values, entitlements, **names)


def _without_repeats(pairs: list[tuple[str, Any]], options: Options) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for written, part in pairs:
        key = unicodedata.normalize("NFC", " ".join(written.split()))
        if key in result and not options.repeats:
            raise ValueError(f"the key {brief(key)} is repeated; {settle('repeats')}")
        result[numbered(key, result)] = part
    return result


def _is_table(part: Any) -> bool:
    rows = part.values() if isinstance(part, dict) else part
    return isinstance(part, dict | list) and all(isinstance(row, dict | list) for row in rows)


def _completed(values: Any, warn: bool) -> Any:
    """An item that an agent does not mention is worth 0 to her."""
    if not isinstance(values, dict) or not all(isinstance(row, dict) for row in values.values()):
        return values
    items = dict.fromkeys((item for row in values.values() for item in row), 0)
    check_size(len(values), len(items))
    short = next((agent for agent, row in values.items() if len(row) < len(items)), None)
    if warn and short is not None:
        item = next(item for item in items if item not in values[short])
        warnings.warn(f"{short} has no value for {brief(item)}; missing items count as 0", stacklevel=2)
    return {agent: items | row for agent, row in values.items()}
