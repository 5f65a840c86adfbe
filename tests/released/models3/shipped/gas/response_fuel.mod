# The gas network in a state whose units respond, and so burn other fuel than in the schedule.  [kSm3/h]

set REFUELLED := {s in STATES: exists {u in GAS_UNITS union GAS_LOADS} (s, u) in FUELLED};  # @(state)
set FIRED_NODES := setof {u in GAS_UNITS} gas_node[u];            # @(node)
param fuel_shortfall_per_ksm3 {GAS_UNITS} >= 0;                   # dearer than any shed
set SHORTFALL_PRICES {n in FIRED_NODES} := setof {u in GAS_UNITS_AT[n]} fuel_shortfall_per_ksm3[u];
param missing_per_ksm3 {n in FIRED_NODES}                         # the highest of them
    := sum {p in SHORTFALL_PRICES[n]: forall {q in SHORTFALL_PRICES[n]} q <= p} p;

var extra_fuel {FUELLED, STEPS};                                  # backup fuel included, as gas; or a load's flow
var fuel_missing {REFUELLED, FIRED_NODES, STEPS} >= 0;

var added_fuel {s in STATES, u in GAS_UNITS, t in STEPS} = if s in REFUELLED then extra_fuel[s, u, t];
var load_in_state {s in STATES, g in GAS_LOADS, t in STEPS}       # [MW]
    = if s in REFUELLED then extra_fuel[s, g, t] / flow_per_mw[g] else power_drawn[g, t];
var added_fuel_at {s in STATES, n in NODES, t in STEPS} = sum {u in GAS_UNITS_AT[n]} added_fuel[s, u, t];
var missing_fuel_costs = sum {s in REFUELLED, n in FIRED_NODES, t in STATE_STEPS[s]}  # on top of the shed's  [$]
    probability[s] * step_h * missing_per_ksm3[n] * fuel_missing[s, n, t];

# A unit without gas lowers its output. Its gas is shed only if it is forced to run.
subject to fuel_delivered_after {s in REFUELLED, n in FIRED_NODES, t in STATE_STEPS[s]}:
    gas_shed[s, n, t] - fuel_missing[s, n, t] <= gas_demand[n, t];
