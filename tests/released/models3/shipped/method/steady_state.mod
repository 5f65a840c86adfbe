# Finds the initial pressures of a case that gives none. It is solved for one hour, with the rules of subproblem.mod
# that hold within a step. Of the other rules and of the costs, only those with the tag steady take part.

drop contract_hour_cap;                                           # it holds only from hour 1

param cheapest_gas;                                               # what a shed saves  [$/kSm3]
param scheduled_fuel {GAS_UNITS, STEPS};                          # what the units burnt before hour 1  [kSm3/h]

var above_middle {NODES} >= 0;                                    # [bar]
var below_middle {NODES} >= 0;                                    # [bar]

# Meet the demand within the limits first; then keep to the middle of the limits, and spare the storages.
minimize steady_state:                                            # @needed
    sum {n in NODES} (
        (shed_per_ksm3[n] - cheapest_gas) * gas_shed['base', n, 1] + gas_shed_per_ksm3 * vent['base', n, 1]
        + pressure_per_bar_h * (over_pressure['base', n, 1] + under_pressure['base', n, 1])
        + above_middle[n] + below_middle[n])
    + sum {u in GAS_UNITS} (shed_per_ksm3[gas_node[u]] - cheapest_gas) * fuel_shortfall[u, 1]
    + sum {g in STORAGES} gas_shed_per_ksm3 / 10 * (injection[g, 1] + withdrawal[g, 1]);

subject to fuel_link {u in GAS_UNITS, t in STEPS}:                # @needed
    fuel_burnt[u, t] = scheduled_fuel[u, t];

subject to no_backup {u in BACKUP_UNITS}:
    backup['base', u, 1] = 0;

subject to no_electrolysis {e in ELECTROLYSERS}:
    electrolysis[e, 1] = 0;

subject to no_packing {k in PIPES}:
    packing['base', k, 1] = 0;

subject to distance_from_middle {n in NODES}:
    pressure['base', n, 1] - above_middle[n] + below_middle[n] = (min_bar[n] + max_bar[n]) / 2;
