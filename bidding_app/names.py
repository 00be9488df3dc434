"""Names for the people and things of a table that has none, since nobody wants to be called agent_0."""

from collections.abc import Sequence

from bidding_env import Instance

PEOPLE = ("Ann", "Ben", "Cleo", "Dev", "Eva", "Finn", "Gita", "Hugo")
THINGS = (
    *("Piano", "Car", "Painting", "Rug", "Clock", "Desk", "Books", "Lamp", "Violin", "Bike"),
    *("Sofa", "Camera", "Mirror", "Vase", "Tent", "Kayak", "Globe", "Radio", "Quilt", "Teapot"),
)


def with_named_people(instance: Instance) -> Instance:
    """The same table, with first names in place of agent_0, agent_1 and so on."""
    people = _in_place_of_defaults(instance.agent_names, "agent", PEOPLE)
    return Instance(instance.values, instance.entitlements, agent_names=people, item_names=instance.item_names)


def with_names(instance: Instance, things: Sequence[str] = THINGS) -> Instance:
    """The same table, with names for its people and its items. With too few `things`, the items are numbered."""
    people = _in_place_of_defaults(instance.agent_names, "agent", PEOPLE)
    items = _in_place_of_defaults(instance.item_names, "item", things)
    return Instance(instance.values, instance.entitlements, agent_names=people, item_names=items)


def _in_place_of_defaults(names: Sequence[str], kind: str, stock: Sequence[str]) -> Sequence[str]:
    defaults = [f"{kind}_{index}" for index in range(len(names))]
    if list(names) != defaults:
        return names
    if len(names) <= len(stock):
        return stock[: len(names)]
    return [f"{kind.capitalize()} {index + 1}" for index in range(len(names))]
