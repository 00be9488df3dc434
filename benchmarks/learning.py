"""How well the learners do on instances that they never trained on.

    python benchmarks/learning.py [PART...] [--spliddit FOLDER] [--household FILE] [--out FOLDER]

The parts are bidder, adversary, shield, league and real. Runs are kept in --out, and a rerun uses them.
"""

import argparse
from pathlib import Path

import numpy as np

import agents
import training
from bidding_env import Instance, generate, shares
from training._statistics import estimate

UNSEEN = [generate(3, 12, "dirichlet", [5, 3, 2], seed=20_000 + k) for k in range(200)]


def seats(instances: list[Instance]) -> list[tuple]:
    return [seat for each in instances for seat in zip(each.values, each.entitlements) if shares.aps(*seat)]


def audited(agent: object, instances: list[Instance]) -> list[agents.Audit]:
    audits = [agents.worst_case(agent, *seat) for seat in seats(instances)]
    assert all(audit.exact for audit in audits)
    return audits


def trained(options: argparse.Namespace, name: str, **settings: object) -> object:
    agent = agents.make(training.train(options.out / name, resume=True, **settings))
    agent.name = name
    return agent


def bidder(options: argparse.Namespace) -> None:
    learners = [trained(options, f"bidder-{seed}", seed=seed) for seed in range(3)]
    played = training.tournament([*learners, "tps"], UNSEEN, opponents="tps")
    baseline = played.standing("tps").mean
    for learner in learners:
        mean = played.standing(learner.name).mean
        print(f"{learner.name}: {mean} of the APS, tps {baseline}, ratio {mean.mean / baseline.mean:.3f}")


def adversary(options: argparse.Namespace) -> None:
    groups = [k for k, each in enumerate(UNSEEN) for _ in seats([each])]
    for target in ("tps", "max-value"):
        worst = np.array([float(audit.value / audit.aps) for audit in audited(target, UNSEEN)])
        for kind in ("seeing", "sealed"):
            settings = {"opponents": target, "sees_bid": kind == "seeing", "steps": 4_000_000, "n_items": 12}
            learner = trained(options, f"{kind}-{target}", role="adversary", **settings)
            held = training.tournament([target], UNSEEN, opponents=learner).fractions(target)
            gap = estimate((held - worst).tolist(), groups)
            print(f"{learner.name}: holds her to {held.mean():.3f}, exact worst case {worst.mean():.3f}, gap {gap}")


def shield(options: argparse.Namespace) -> None:
    plain, inside = trained(options, "bidder-0", seed=0), trained(options, "trained-in-shield", shield="3/5")
    guarded = [agents.shield(plain), inside]
    played = training.tournament([plain, *guarded, "tps"], UNSEEN, opponents="tps")
    lead = played.standing(plain.name).lead
    for agent in guarded:
        rate, own = agent.interventions / agent.moves, played.standing(agent.name).lead
        audits = audited(agent, UNSEEN[:100])
        lowest, broken = min(a.value / a.aps for a in audits), sum(a.value < a.promise for a in audits)
        print(
            f"{agent.name}: lead {own} of the unshielded {lead} ({own.mean / lead.mean:.1%}), stepped in on {rate:.1%} "
            f"of moves; lowest of {len(audits)} audits {float(lowest):.3f} of the APS, {broken} below the floor"
        )


def league(options: argparse.Namespace) -> None:
    sets = {"3 x 12": UNSEEN}
    if options.spliddit:
        sets["Spliddit, up to 11 items"] = [each for each in spliddit(options) if each.n_items <= 11]
    for name, instances in sets.items():
        groups = [k for k, each in enumerate(instances) for _ in seats([each])]
        ours, theirs = (
            np.array([float(audit.value / audit.game_value) for audit in audited(agent, instances)])
            for agent in ("league", "tps")
        )
        lead = estimate((ours - theirs).tolist(), groups)
        print(
            f"{name}, {len(ours)} seats, of the value: league {ours.mean():.3f}, tps {theirs.mean():.3f}, lead {lead}"
        )


def spliddit(options: argparse.Namespace) -> list[Instance]:
    return [Instance.load(path) for path in sorted(options.spliddit.glob("*.instance"))]


def real(options: argparse.Namespace) -> None:
    from bidding_app._console import say_table
    from bidding_app._tables import standings

    rivals = ["tps", "aps", "guaranteed", "max-value", "minimax", "naive"]
    if options.spliddit:
        print("Spliddit, against tps")
        players = ["bidder", "bidder+shield", "league", *rivals]
        say_table(standings(training.tournament(players, spliddit(options), opponents="tps")))
    if options.household:
        people = Instance.load(options.household)
        order = np.random.default_rng(0).permutation(people.n_agents)
        seen, unseen = (Instance([people.values[k] for k in part]) for part in np.split(order, [2300]))
        seen.save(population := options.out / "household-seen.json")
        learner = trained(options, "household", distribution=population)
        instances = [generate(3, 12, unseen, "random", seed=k) for k in range(200)]
        print(f"{unseen.n_agents} unseen people, against tps")
        say_table(standings(training.tournament([learner, *rivals], instances, opponents="tps")))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (bidder, adversary, shield, league, real)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--spliddit", type=Path)
    parser.add_argument("--household", type=Path)
    parser.add_argument("--out", type=Path, default=Path("runs/learning"))
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name](arguments)
