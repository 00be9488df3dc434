"""The PettingZoo loop, with a reference agent in one seat and random actions in the others."""

import agents
from bidding_env import bidding_v0, example

env = bidding_v0.env(instance=example("estate"), render_mode="ansi")
env.reset(seed=0)
for seed, agent in enumerate(env.agents):
    env.action_space(agent).seed(seed)

strategy, returns = agents.make("aps"), dict.fromkeys(env.agents, 0.0)
for agent in env.agent_iter():
    observation, reward, terminated, truncated, info = env.last()
    returns[agent] += reward
    if terminated or truncated:
        env.step(None)
    elif agent == "agent_0":
        env.step(env.unwrapped.ask(strategy))
    else:
        env.step(env.action_space(agent).sample())

print(env.render())
print("Fractions of the APS:", {agent: round(total, 2) for agent, total in returns.items()})
