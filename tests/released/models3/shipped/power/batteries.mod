# Batteries, which either charge or discharge in a step.

set BATTERIES;
param battery_bus {BATTERIES} symbolic;
param min_mwh {BATTERIES} >= 0;
param max_mwh {BATTERIES} >= 0;
param initial_mwh {BATTERIES} >= 0;
param min_final_mwh {BATTERIES} >= 0;
param max_final_mwh {BATTERIES} >= 0;
param max_charge_mw {BATTERIES} >= 0;
param max_discharge_mw {BATTERIES} >= 0;
param charge_efficiency {BATTERIES} > 0, <= 1;
param discharge_efficiency {BATTERIES} > 0, <= 1;
param battery_cost_per_mwh {BATTERIES} >= 0;
param charge_cost_per_mwh {BATTERIES};
set BATTERIES_AT {b in NODAL} := {e in BATTERIES: battery_bus[e] = b};

var charge {BATTERIES, STEPS} >= 0;                               # [MW]
var discharge {BATTERIES, STEPS} >= 0;                            # [MW]
var charging {BATTERIES, STEPS} binary;
var battery_level {e in BATTERIES, t in STEPS}                    # @lower(min_level, MWh) @upper(max_level, MWh)
    >= (if t = last_step then max(min_mwh[e], min_final_mwh[e]) else min_mwh[e]), <= max_mwh[e];

var battery_supply {b in NODAL, t in STEPS} = sum {e in BATTERIES_AT[b]} (discharge[e, t] - charge[e, t]);
var battery_costs = sum {e in BATTERIES, t in STEPS} step_h * battery_cost_per_mwh[e] * discharge[e, t];

minimize charging_costs: sum {e in BATTERIES, t in STEPS} step_h * charge_cost_per_mwh[e] * charge[e, t];

subject to battery_balance {e in BATTERIES, t in STEPS}:
    battery_level[e, t] - (if t > 1 then battery_level[e, t - 1])
    - step_h * charge_efficiency[e] * charge[e, t] + step_h * discharge[e, t] / discharge_efficiency[e]
    = if t = 1 then initial_mwh[e];

subject to highest_final_level {e in BATTERIES: max_final_mwh[e] < max_mwh[e]}:  # @limit(max_final_level, MWh)
    battery_level[e, last_step] <= max_final_mwh[e];

subject to charge_only {e in BATTERIES, t in STEPS}:              # @limit(max_charge, MW)
    charge[e, t] - min(max_charge_mw[e], max_mwh[e] / step_h / charge_efficiency[e]) * charging[e, t] <= 0;

subject to discharge_only {e in BATTERIES, t in STEPS}:           # @limit(max_discharge, MW)
    discharge[e, t] + min(max_discharge_mw[e], max_mwh[e] / step_h) * charging[e, t]
    <= min(max_discharge_mw[e], max_mwh[e] / step_h);
