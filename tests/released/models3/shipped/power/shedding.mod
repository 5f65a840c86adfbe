# Demand that is not served, and a surplus that has nowhere to go.  [MW]

var shed {b in BUSES, t in STEPS} >= 0, <= max(power_demand[b, t], 0) + dc_load[b];
var spill {BUSES, STEPS} >= 0;
var total_shed {STEPS};
var total_spill {STEPS};

var shedding_costs = power_shed_per_mwh * sum {t in STEPS} step_h * (total_shed[t] + total_spill[t]);

subject to shed_adds_up {t in STEPS}:
    total_shed[t] - sum {b in NODAL} shed[b, t] + sum {i in ISLANDS} pool_load[i, t]
    = sum {i in ISLANDS} pool_demand[i, t];

subject to spill_adds_up {t in STEPS}:
    total_spill[t] - sum {b in NODAL} spill[b, t] = 0;
