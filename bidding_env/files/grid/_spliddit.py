"""The `.instance` files of Spliddit: a line `n m`, then n rows of m points, then the number of copies of each item."""

from bidding_env.instance import Instance, check_size


def read(text: str) -> Instance:
    """Each copy of an item becomes an item."""
    lines = [line.split() for line in text.splitlines() if line.strip()]
    if not lines or len(lines[0]) != 2 or not _are_whole(lines[0]):
        raise ValueError("the first line must give the numbers of agents and items")
    n_agents = int(lines[0][0])
    n_items = int(lines[0][1])
    check_size(n_agents, n_items)

    if len(lines) != n_agents + 2 or any(len(line) != n_items for line in lines[1:]):
        raise ValueError(
            f"the first line calls for {n_agents} rows of {n_items} points, and then a row of {n_items} copy counts"
        )
    if not _are_whole(lines[-1]):
        raise ValueError("the last line must give each item's number of copies as a whole number")
    copies = [int(word) for word in lines[-1]]
    check_size(n_agents, sum(copies))

    values = []
    for line in lines[1:-1]:
        row = []
        for points, n_copies in zip(line, copies):
            row += [points] * n_copies
        values.append(row)
    return Instance(values)


def _are_whole(words: list[str]) -> bool:
    return all(word.isdecimal() for word in words)
