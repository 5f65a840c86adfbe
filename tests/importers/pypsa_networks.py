"""Seeded random PyPSA networks, and PyPSA's own answer for them."""

import numpy as np
import pandas as pd
import pypsa

HOURS = 5


def pair(hours=2):
    """A 10 $/MWh generator at bus a, and a 50 $/MWh generator with the load at bus b."""
    network = pypsa.Network()
    network.set_snapshots(range(hours))
    network.add("Bus", ["a", "b"], v_nom=220)
    network.add("Line", "ab", bus0="a", bus1="b", x=20, r=1, s_nom=70)
    network.add("Generator", ["cheap", "dear"], bus=["a", "b"], p_nom=200, marginal_cost=[10, 50])
    network.add("Load", "town", bus="b", p_set=100)
    return network


def random_network(seed, *, committable):
    """A meshed grid on two voltages, with an island behind links, and one of everything that a case holds exactly.

    Every cost changes by the hour, so that the optimum is unique.
    """
    random = np.random.default_rng(seed)
    draw = random.uniform
    network = pypsa.Network()
    network.set_snapshots(pd.date_range("2030-01-15 06:00", periods=HOURS, freq="h"))

    def series(low, high, names):
        return pd.DataFrame(draw(low, high, (HOURS, len(names))), network.snapshots, names)

    buses = ["n1", "n2", "n3", "n4", "s1", "s2", "isle"]
    network.add("Bus", buses, v_nom=[380] * 4 + [220] * 3)
    starts, ends = ["n1", "n2", "n3", "n4", "n1", "s1"], ["n2", "n3", "n4", "n1", "n3", "s2"]
    names = [f"{start}-{end}" for start, end in zip(starts, ends, strict=True)]
    ratings = {"s_nom": draw(80, 160, 6), "s_max_pu": draw(0.7, 1, 6)}
    network.add("Line", names, bus0=starts, bus1=ends, x=draw(15, 60, 6), r=1, **ratings)
    taps = {"tap_ratio": draw(0.9, 1.1, 2), "phase_shift": draw(-2, 2, 2), "s_nom": draw(100, 200, 2)}
    network.add(
        "Transformer", ["t1", "t2"], bus0=["n2", "n4"], bus1=["s1", "s2"], x=draw(0.08, 0.15, 2), r=0.01, **taps
    )
    network.add("Line", "planned", bus0="n2", bus1="n4", x=5, r=1, s_nom=900, active=False)
    network.add("Link", "cable", bus0="n1", bus1="isle", p_nom=draw(30, 70), efficiency=0.96, marginal_cost=0.5)
    network.add("Link", "tie", bus0="n3", bus1="isle", p_nom=draw(10, 30), p_min_pu=-1)
    network.add("Load", buses, bus=buses, p_set=series(20, 110, buses))

    backups = [f"backup {bus}" for bus in buses]
    network.add("Generator", backups, bus=buses, p_nom=300, marginal_cost=series(90, 140, backups))
    network.add(
        "Generator",
        "wind",
        bus="n1",
        p_nom=250,
        p_max_pu=series(0, 1, ["wind"])["wind"],
        marginal_cost=series(0, 3, ["w"])["w"],
    )
    network.add("Generator", "market", bus="n4", p_nom=25, p_min_pu=-1, marginal_cost=series(20, 90, ["m"])["m"])
    plants = ["coal", "ccgt", "ocgt"]
    ramp = draw(0.3, 0.5, 3)
    data = {
        "p_nom": draw(80, 180, 3),
        "marginal_cost": series(15, 60, plants),
        "ramp_limit_up": ramp,
        "ramp_limit_down": ramp,
    }
    if committable:
        off = random.integers(0, 3, 3)
        data |= {"committable": True, "p_min_pu": 0.35, "up_time_before": 1 * (off == 0), "down_time_before": off}
        data |= {"min_up_time": random.integers(0, 4, 3), "min_down_time": random.integers(0, 4, 3)}
        data |= {"start_up_cost": draw(0, 900, 3), "shut_down_cost": draw(0, 200, 3), "stand_by_cost": draw(0, 1500, 3)}
        data |= {"ramp_limit_start_up": 0.6, "ramp_limit_shut_down": 0.55}
    network.add("Generator", plants, bus=random.choice(buses[:6], 3), **data)

    storage = {"p_nom": draw(15, 40), "max_hours": 2, "efficiency_store": 0.9, "efficiency_dispatch": 0.93}
    network.add("StorageUnit", "battery", bus="s1", state_of_charge_initial=10, marginal_cost=1, **storage)
    storage["efficiency_dispatch"] = 0.85
    network.add("StorageUnit", "dam", bus="n2", inflow=series(0, 25, ["d"])["d"], marginal_cost=2, **storage)
    return network


def optimum(network, *, secure):
    """Solve the network in place, and give its cost."""
    solve = network.optimize.optimize_security_constrained if secure else network.optimize
    _, condition = solve(solver_name="highs", mip_rel_gap=1e-9, threads=1, output_flag=False)
    assert condition == "optimal"
    return network.objective
