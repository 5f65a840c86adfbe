# Wind, sun and whatever else needs no commitment.

set RENEWABLES;
param renewable_bus {RENEWABLES} symbolic;
param renewable_min {RENEWABLES, STEPS} >= 0;                     # [MW]
param renewable_max {RENEWABLES, STEPS} >= 0;                     # [MW]
param renewable_cost_per_mwh {RENEWABLES};
param renewable_cost {r in RENEWABLES, STEPS} default renewable_cost_per_mwh[r];
param curtailment_per_mwh {RENEWABLES} >= 0;
set RENEWABLES_AT {b in NODAL} := {r in RENEWABLES: renewable_bus[r] = b};

var renewable_output {r in RENEWABLES, t in STEPS} >= renewable_min[r, t], <= renewable_max[r, t];

var renewable_supply {b in NODAL, t in STEPS} = sum {r in RENEWABLES_AT[b]} renewable_output[r, t];
var renewable_costs = sum {r in RENEWABLES, t in STEPS} step_h * (
    renewable_cost[r, t] * renewable_output[r, t]
    + curtailment_per_mwh[r] * (renewable_max[r, t] - renewable_output[r, t]));
