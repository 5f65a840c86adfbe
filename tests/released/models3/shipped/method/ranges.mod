# Finds how low x can be in one pipe, to narrow the ranges of relaxation.mod. It is solved for one state, with that
# file and with the rules of subproblem.mod that hold within a step. Steps are tied only in pairs, so the problem
# falls into independent parts, and one solve bounds x in every second step.

set ASKED dimen 4;                                                # (state, pipe, step, side)
set SECOND_STEPS;                                                 # each is tied to the step before it
param x_guess {ASKED};
param most_fuel {GAS_UNITS} >= 0;                                 # [kSm3/h]
param penalty_budget >= 0;                                        # the most that a better schedule can pay  [$]

minimize least_x:
    sum {(s, k, t, side) in ASKED: (s, k, t) in FLOWING} (
        side * pipe_flow[s, k, t] / sqrt(flow_constant[k])
        - x_guess[s, k, t, side] * (pressure[s, from_node[k], t] / tilt[k] + pressure[s, to_node[k], t] * tilt[k]));

# (12), for the steps that are tied.
subject to paired_mass_conservation {(s, k, t) in FLOWING: t in SECOND_STEPS and (t = 1 or (s, k, t - 1) in FLOWING)}:
    linepack[s, k, t] - (if t > 1 then linepack[s, k, t - 1]) - step_h * packing[s, k, t]
    = if t = 1 then initial_linepack[k];

subject to fuel_range {u in GAS_UNITS, t in STEPS}:
    0 <= fuel_burnt[u, t] <= most_fuel[u];

subject to affordable {s in STATES, t in STEPS}:
    sum {n in NODES} step_h * (
        shed_per_ksm3[n] * gas_shed[s, n, t] + gas_shed_per_ksm3 * vent[s, n, t]
        + pressure_per_bar_h * (over_pressure[s, n, t] + under_pressure[s, n, t])) / (1 + penalty_budget)
    + sum {u in GAS_UNITS: s = 'base'} step_h * fuel_shortfall_per_ksm3[u] * fuel_shortfall[u, t] / (1 + penalty_budget)
    <= 1;
