# One commitment for all the scenarios of scenarios.csv. Each scenario has its own copy of every other model file, and
# of the two rules at the end of this one, so no other statement needs a scenario index.

set SCENARIOS;
set SLOW_UNITS;                                                   # all but the quick-start ones  @(unit)
param scenario_probability {SCENARIOS} >= 0;
param risk_alpha >= 0, < 1;
param risk_omega >= 0, <= 1;

var committed {SLOW_UNITS, HOURS} binary;                         # @needed
var scenario_cost {SCENARIOS};                                    # [$]  @needed
var value_at_risk;                                                # where the dearest 1 - alpha begins  [$]
var cost_beyond {SCENARIOS} >= 0;                                 # the value at risk  [$]

var expected_cost = sum {s in SCENARIOS} scenario_probability[s] * scenario_cost[s];

# The CVaR, in Rockafellar and Uryasev's form.
var tail_cost = value_at_risk + sum {s in SCENARIOS} scenario_probability[s] / (1 - risk_alpha) * cost_beyond[s];

minimize cost_and_risk:                                           # @needed
    (1 - risk_omega) * expected_cost + if risk_omega > 0 then risk_omega * tail_cost;

subject to beyond_value_at_risk {s in SCENARIOS: risk_omega > 0}:
    cost_beyond[s] - scenario_cost[s] + value_at_risk >= 0;

# ---- In each scenario ---------------------------------------------------------------------------------------------

param this_scenario symbolic in SCENARIOS;
var sum_of_objectives;                                            # those of the other files  [$]  @needed

subject to cost_of_scenario:                                      # @needed
    scenario_cost[this_scenario] - sum_of_objectives = 0;

subject to one_commitment {u in SLOW_UNITS, t in HOURS}:          # @needed
    on[u, t] - committed[u, t] = 0;
