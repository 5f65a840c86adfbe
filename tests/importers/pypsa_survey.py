"""Small PyPSA networks with any of PyPSA's input attributes changed at random, imported and solved by both tools.

The tests keep a few seeds. For more: python -m tests.importers.pypsa_survey FIRST LAST
"""

import logging
import re
import sys
import warnings
from collections import Counter, defaultdict

import numpy as np
import pandas as pd
import pypsa

from pyscucgas import InputError, import_case, solve, verify
from pyscucgas.results.words.verdict import violations
from tests.importers.pypsa_networks import optimum

SNAPSHOTS = 4
KINDS = ("Bus", "Carrier", "Load", "Line", "Transformer", "ShuntImpedance", "Generator", "Link", "StorageUnit", "Store")
# Where a value is drawn from. Any other number, of this PyPSA or a later one, lies between 0.1 and 0.9.
RANGES = {
    r"p_min_pu": (-0.5, 0.6),
    r"[pse]_max_pu": (0.5, 1.1),
    r"e_min_pu": (-0.3, 0.3),
    r"efficiency.*": (0.6, 1.02),
    r"marginal_cost": (-8, 70),
    r"(start_up|shut_down|stand_by|spill)_cost": (0, 300),
    r"marginal_cost_quadratic|standing_loss": (0, 0.1),
    r"[pse]_nom(_min|_set)?|e_sum_(min|max)": (20, 120),
    r"[pse]_nom_max": (130, 200),
    r"(p|e|state_of_charge|p_dispatch|p_store)_(set|init|initial)|inflow": (-4, 30),
    r"ramp_limit_(start_up|shut_down)": (0.3, 0.6),
    r"v_nom": (200, 400),
    r"v_ang_max|phase_shift.*|max_hours": (0.2, 3),
    r"tap_ratio|num_parallel": (0.9, 1.1),
}
CHOICES = {
    r"bus\d?": ["a", "b", "c", "d"],
    r"carrier": ["AC", "DC", "gas"],
    r"control": ["PV", "Slack"],
    r"model": ["pi"],
    r"sign": [-1.0, 1.0, 0.5],
    r"[pse]_nom_mod": [10.0, 20.0, 40.0],
    r"tap_side": [1],
}
NEEDS = {  # what PyPSA wants to go with an attribute
    "overnight_cost": {"discount_rate": 0.05, "lifetime": 20},
    "phase_shift_min": {"phase_shift_max": 4},
    **{f"{size}_nom_set": {f"{size}_nom_extendable": True} for size in "pse"},
}
TYPES = {"Line": "Al/St 240/40 4-bundle 380.0", "Transformer": "160 MVA 380/110 kV"}


def plain_network(random):
    """One of each kind, which a case holds exactly, with costs that leave each something to do."""
    network = pypsa.Network()
    network.set_snapshots(range(SNAPSHOTS))
    add, ends = network.add, {"bus0": ["a", "b"], "bus1": ["b", "c"]}
    add("Carrier", "gas")
    add("Bus", [*"abcd", "fuel"], v_nom=380, carrier=["AC"] * 4 + ["gas"])
    add("Line", ["ab", "bc"], **ends, x=[30, 40], r=[3, 2], s_nom=[70, 60], length=90)
    add("Transformer", "ac", bus0="a", bus1="c", x=0.03, r=0.002, s_nom=60)
    add("ShuntImpedance", "shunt", bus="a")
    add("Load", [*"bcd"], bus=[*"bcd"], p_set=pd.DataFrame(random.uniform(15, 90, (SNAPSHOTS, 3)), columns=[*"bcd"]))
    add("Generator", [*"ABCD"], bus=[*"abcd"], p_nom=400, marginal_cost=random.uniform(90, 130, 4))
    add("Generator", ["base", "well"], bus=["a", "fuel"], p_nom=[80, 900], marginal_cost=[25, 16])
    commitment = {"committable": True, "p_min_pu": 0.3, "start_up_cost": 90, "stand_by_cost": 250}
    add("Generator", "coal", bus="b", p_nom=80, marginal_cost=35, **commitment)
    add("Link", "ccgt", bus0="fuel", bus1="c", p_nom=120, efficiency=0.5, **commitment)
    add("Link", "boiler", bus0="fuel", bus1="d", p_nom=40, efficiency=0.4, bus2="")
    add("Link", "cable", bus0="a", bus1="d", p_nom=40, bus2="")
    add("StorageUnit", "battery", bus="c", p_nom=30, state_of_charge_initial=10)
    add("Store", "tank", bus="d", e_nom=60, e_initial=20)
    return network


def inputs(network):
    """Every input of every kind, from PyPSA's own tables."""
    tables = {kind: network.components[kind].defaults.drop("name") for kind in KINDS}
    return [(kind, name) for kind, table in tables.items() for name in table.index[table["status"].str.match("Input")]]


def _entry(table, name, default=None):
    return next((value for pattern, value in table.items() if re.fullmatch(pattern, name)), default)


def change(network, random, kind, name):
    """Give one component another value of an attribute: for good, over time, or in some snapshots only."""
    components = network.components[kind]
    about = components.defaults.loc[name]
    which = random.choice(components.static.index.difference([*"ABCD", *["well"] * (random.random() < 0.7)]))
    if choices := _entry(CHOICES, name):
        value = random.choice(choices).item()
    elif about["typ"] is str:
        value = TYPES.get(kind, "any") if name == "type" else "any"
    elif about["typ"] is bool:
        value = not components.static.at[which, name]
    elif about["typ"] is int:
        value = int(random.integers(0, 4))
    else:
        values = random.uniform(*_entry(RANGES, name, (0.1, 0.9)), SNAPSHOTS)
        value, form = values[0], random.integers(4) if about["varying"] else 0
        if form > 1:
            blank = (random.random(SNAPSHOTS) < 0.6) & (form == 3)
            components.dynamic[name][which] = np.where(blank, about["default"], values)
            return
    components.static.loc[which, name] = value
    for other, needed in NEEDS.get(name, {}).items():
        components.static.loc[which, other] = needed


def drawn_network(seed, names=None):
    """The network, the attributes that were changed, and the step that fits its snapshots."""
    random = np.random.default_rng(seed)
    network = plain_network(random)
    pool = [(kind, name) for kind, name in inputs(network) if names is None or re.fullmatch(names, name)]
    # Consecutive seeds go through all attributes in turn. Most of the others are of the same kind, to meet the first.
    first = pool[seed % len(pool)]
    akin = [entry for entry in pool if entry[0] == first[0]]
    changes = [first, *(group[random.integers(len(group))] for group in (akin, akin, pool)[: seed % 4])]
    for kind, name in changes:
        change(network, random, kind, name)
    causes, minutes = [cause for _, name in changes for cause in (name, *NEEDS.get(name, ()))], 60
    causes.append("only a link")  # any change at the fuel's bus may cost the link its commitment
    if random.random() < 0.25:
        weights = [[0.5] * 4, [2] * 4, [0.5, 0.5, 1, 2]][random.integers(3)]
        for column in network.snapshot_weightings.columns[random.random() < 0.15 :]:
            network.snapshot_weightings[column] = np.array(weights, float)
        for kind in ("Generator", "Link"):
            network.components[kind].static["committable"] &= random.random() < 0.3
            network.components[kind].static["p_min_pu"] *= 0.3
        causes, minutes = [*causes, "snapshots?", "weightings"], int(random.choice([30, 30, 60]))
    return network, causes, minutes


def side_by_side(networks):
    """One network of many, since PyPSA takes seconds to state a problem of any size."""
    whole = pypsa.Network()
    whole.set_snapshots(range(SNAPSHOTS))
    whole.snapshot_weightings = next(iter(networks.values())).snapshot_weightings
    for kind in [kind for kind in KINDS if kind != "Carrier"]:
        static, dynamic = [], defaultdict(list)
        for seed, network in networks.items():
            components, prefix = network.components[kind], f"{seed}:"
            ends = components.static.filter(regex=r"^bus\d?$")
            static.append(components.static.assign(**ends.where(ends == "", prefix + ends)).add_prefix(prefix, axis=0))
            for name, table in components.dynamic.items():
                dynamic[name] += [table.add_prefix(prefix)] if table.size else []
        static = pd.concat(static)
        whole.add(kind, static.index, **static)
        for name, tables in dynamic.items():
            if tables:
                whole.components[kind].dynamic[name] = pd.concat(tables, axis=1)
    return whole


def pypsa_costs(networks):
    """By seed, for networks with the same weightings. None where PyPSA finds no answer."""
    whole, costs = side_by_side(networks), Counter()
    try:
        whole.calculate_dependent_values()  # optimize() applies a standard type after it has read s_nom
        optimum(whole, secure=False)
    except (AssertionError, KeyError, ValueError):
        if len(pairs := list(networks.items())) == 1:
            return dict.fromkeys(networks)
        return pypsa_costs(dict(pairs[::2])) | pypsa_costs(dict(pairs[1::2]))
    prices = whole.model.objective.flat.groupby("vars")["coeffs"].sum()
    for variable in [variable for _, variable in whole.model.variables.items() if "name" in variable.dims]:
        spent = variable.labels.to_series().map(prices) * variable.solution.to_series()
        for name, cost in spent.groupby("name").sum().items():
            costs[int(name.split(":")[0])] += cost
    return dict(costs)


def survey(seeds, names=None):
    """How each seed's import fares. An outcome that begins with "wrong" is a fault."""
    outcomes, ours, batches = {}, {}, defaultdict(dict)
    for seed in seeds:
        network, causes, minutes = drawn_network(seed, names)
        try:
            with warnings.catch_warnings(action="ignore"):
                case = import_case(power=network, step_minutes=minutes)
            result = solve(case, contingencies="none", gap=1e-8)
        except InputError as error:
            ours[seed], suspect = str(error), True
        else:
            assert verify(result).faults == (), seed
            said = " ".join(case.dropped_limits["limit"])
            if any(re.search(rf"\b{cause}\b", said) for cause in causes):
                outcomes[seed] = "a dropped limit names a cause"
                continue
            ours[seed], suspect = result.total_cost, bool(violations(result))
        # One that is infeasible would spoil a batch.
        batches[seed if suspect else network.snapshot_weightings.to_numpy().tobytes()][seed] = network
    for batch in batches.values():
        outcomes |= {seed: _compared(ours[seed], right) for seed, right in pypsa_costs(batch).items()}
    return outcomes


def _compared(ours, right):
    if right is None:
        return f"wrong: {ours}" if ".csv" in str(ours) else "PyPSA has no answer"
    equal = not isinstance(ours, str) and abs(ours - right) <= 1e-6 * abs(right)
    return "equal" if equal else f"wrong: {ours}, where PyPSA has {right}"


if __name__ == "__main__":
    logging.disable(logging.CRITICAL)
    warnings.simplefilter("ignore")
    tally, last = Counter(), int(sys.argv[2])
    for first in range(int(sys.argv[1]), last + 1, 50):
        for seed, outcome in survey(range(first, min(first + 50, last + 1)), *sys.argv[3:]).items():
            tally[outcome.split(":")[0]] += 1
            if outcome.startswith("wrong"):
                print(seed, drawn_network(seed, *sys.argv[3:])[1], outcome)
        print(dict(tally), flush=True)
