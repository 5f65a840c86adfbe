"""Seeded networks with every kind of device, loops of them, and nodes without pipes, each with a steady schedule."""

import numpy as np

from tests.simulator.schedules import link, network, scheduled, well


def tangle(seed, size=10, hours=3):
    random = np.random.default_rng(seed)
    names, bars = [f"n{node}" for node in range(size)], random.choice([40, 45, 50, 60.0], size)
    tree = [(node, random.integers(max(node - 6, 0), node)) for node in range(1, size)]
    loops = [(node, node - random.integers(1, 4)) for node in random.integers(3, size, size // 3)]
    tables = {f"{kind}s": [] for kind in ("pipe", "short_pipe", "valve", "compressor", "regulator")}
    flows, surplus = {}, np.zeros(size)
    for number, ends in enumerate(tree + loops):
        low, high = sorted(ends, key=lambda node: bars[node])
        flow = random.choice([0, 20, 150.0])
        if bars[low] == bars[high]:
            kind, start, end, columns = random.choice(["short_pipe", "valve"]), low, high, {}
        elif random.random() < 0.6:
            constant, size_ksm3 = (flow or 1) ** 2 / (bars[high] ** 2 - bars[low] ** 2), random.choice([0, 0.1, 5])
            columns = {"flow_constant": constant, "linepack_constant": size_ksm3}
            kind, start, end, flow = "pipe", high, low, flow or 1
        else:
            columns = {"max_ksm3_h": 200, "mode": random.choice(["one_way", "bypass"])}
            columns |= {"can_shut": random.choice(["yes", "no"])}
            kind, start, end = ("compressor", low, high) if random.random() < 0.5 else ("regulator", high, low)
            columns |= {"max_ratio": 2} if kind == "compressor" else {}
        tables[f"{kind}s"].append(link(kind, f"e{number}", names[start], names[end], **columns))
        flows[f"e{number}"] = flow
        surplus[[start, end]] += [-flow, flow]
    sources = {f"w{node}": node for node in np.flatnonzero(surplus < 0)}
    wells = [well(name, names[node]) for name, node in sources.items()]
    case = network({name: (30, 70, bar) for name, bar in zip(names, bars, strict=True)}, hours, wells=wells, **tables)
    return scheduled(case, flows | {name: -surplus[node] for name, node in sources.items()})
