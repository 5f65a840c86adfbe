# The subproblem (19)-(21): the gas network that delivers the master's fuel. The cost is the sum of all objectives.
# Numbers in brackets are the equations of Correa-Posada et al. (2017), doi:10.1007/s40565-017-0287-y.
# Ids are text: write pressure['base', '16', 5]. docs/editing.md explains edits, and the tags that begin with @.

include common.mod;

# ---- Sets and parameters ------------------------------------------------------------------------------------------

set NODES;                                                        # @(node)
set PIPES;
set WELLS;
set STORAGES;
set STATES;                                                       # 'base', and the name of each gas outage  @(state)
set PIPES_IN dimen 2;                                             # those in service  @(state, pipe)
set WELLS_IN dimen 2;                                             # @(state, well)
set BASE := STATES inter {'base'};                                # empty while one outage is screened alone
set OUTAGES := STATES diff {'base'};

param gas_demand {NODES, STEPS} >= 0, default 0;                  # [kSm3/h]
param min_bar {NODES} >= 0;
param max_bar {n in NODES} >= min_bar[n];
param shed_per_ksm3 {NODES} >= 0;
param gas_node {GAS_UNITS} symbolic;
param from_node {PIPES} symbolic;
param to_node {PIPES} symbolic;
param flow_constant {PIPES} > 0;                                  # K  [(kSm3/h)^2/bar^2]
param linepack_constant {PIPES} >= 0;                             # M  [kSm3/bar]
param well_node {WELLS} symbolic;
param well_min {WELLS, STEPS} >= 0;                               # [kSm3/h]
param well_max {WELLS, STEPS} >= 0;                               # [kSm3/h]
param well_cost {WELLS, STEPS};                                   # [$/kSm3]
param storage_node {STORAGES} symbolic;
param min_ksm3 {STORAGES} >= 0;
param max_ksm3 {STORAGES} >= 0;
param initial_ksm3 {STORAGES} >= 0;
param max_in_ksm3_h {STORAGES} >= 0;
param max_out_ksm3_h {STORAGES} >= 0;
param storage_cost_per_ksm3 {STORAGES} >= 0;

param probability {STATES} >= 0, default 1;                       # the weight of a state's costs
param gas_shed_per_ksm3 >= 0;
param pressure_per_bar_h >= 0;
param well_deviation_per_ksm3 >= 0;

set GAS_UNITS_AT {n in NODES} := {u in GAS_UNITS: gas_node[u] = n};
set WELLS_AT {n in NODES} := {w in WELLS: well_node[w] = n};
set STORAGES_AT {n in NODES} := {g in STORAGES: storage_node[g] = n};
set PIPES_FROM {n in NODES} := {k in PIPES: from_node[k] = n};
set PIPES_TO {n in NODES} := {k in PIPES: to_node[k] = n};

include gas/timed_outages.mod;                                    # STATE_STEPS, FLOWING, and what is left of a well

# ---- Variables, and the files that add terms to the rules below ---------------------------------------------------

var fuel_burnt {GAS_UNITS, STEPS};                                # backup fuel included, as gas  [kSm3/h]
var power_drawn {g in GAS_LOADS, STEPS} >= 0, <= max_gas_load_mw[g];  # from the grid  [MW]  @upper(max_power, MW)
var pressure {STATES, NODES, STEPS} >= 0;                         # [bar]
var over_pressure {STATES, NODES, STEPS} >= 0;                    # [bar]
var under_pressure {STATES, NODES, STEPS} >= 0;                   # [bar]
var gas_shed {s in STATES, n in NODES, t in STEPS}                # [kSm3/h]
    >= 0, <= if s = 'base' or card(GAS_UNITS_AT[n]) = 0 then gas_demand[n, t] else Infinity;
var vent {STATES, NODES, STEPS} >= 0;                             # [kSm3/h]
var pipe_flow {PIPES_IN, STEPS};                                  # the mean of inflow and outflow  [kSm3/h]
var packing {PIPES_IN, STEPS};                                    # inflow less outflow  [kSm3/h]
var inflow {(s, k) in PIPES_IN, t in STEPS} = pipe_flow[s, k, t] + packing[s, k, t] / 2;
var outflow {(s, k) in PIPES_IN, t in STEPS} = pipe_flow[s, k, t] - packing[s, k, t] / 2;
var production {s in STATES union {'base'}, w in WELLS, t in STEPS}  # within the limits of (10)  [kSm3/h]
    # @lower(min_production, kSm3/h) @upper(max_production, kSm3/h)
    >= well_floor[s, w, t], <= well_share[s, w, t] * well_max[w, t];
var deviation_up {OUTAGES, WELLS, STEPS} >= 0;
var deviation_down {OUTAGES, WELLS, STEPS} >= 0;
var injection {g in STORAGES, STEPS} >= 0, <= max_in_ksm3_h[g];   # @upper(max_injection, kSm3/h)
var withdrawal {g in STORAGES, STEPS} >= 0, <= max_out_ksm3_h[g];  # @upper(max_withdrawal, kSm3/h)
var storage_level {g in STORAGES, STEPS}                          # @lower(min_level, kSm3) @upper(max_level, kSm3)
    >= min_ksm3[g], <= max_ksm3[g];

include gas/devices.mod;
include gas/compressor_power.mod;
include gas/response_fuel.mod;
include gas/backup_fuel.mod;
include gas/contracts.mod;
include gas/electric_drives.mod;
include gas/electrolysers.mod;
include gas/storage_outages.mod;
include gas/well_ramps.mod;
include method/planes.mod;

# ---- The costs  [$] -----------------------------------------------------------------------------------------------

# What a node pays for demand that is not served, for gas that is vented, and for a pressure out of its limits.
var node_penalty {s in STATES, n in NODES, t in STEPS} = shed_per_ksm3[n] * gas_shed[s, n, t]
    + gas_shed_per_ksm3 * vent[s, n, t] + pressure_per_bar_h * (over_pressure[s, n, t] + under_pressure[s, n, t]);

# (6) With no outage: production, compression, storage and penalties.
var operating_costs = sum {s in BASE, t in STEPS} step_h * (
    sum {w in WELLS} well_cost[w, t] * production[s, w, t]
    + sum {(y, d) in DEVICES} cost_per_bar_h[y, d] * boost[y, d, t]
    + sum {g in STORAGES} storage_cost_per_ksm3[g] * withdrawal[g, t]
    + sum {n in NODES} node_penalty[s, n, t]);

# (7) After an outage: penalties, and the wells' deviations.
var outage_costs = sum {s in OUTAGES, n in NODES, t in STATE_STEPS[s]} probability[s] * step_h * node_penalty[s, n, t]
    + sum {(s, w) in WELLS_IN, t in STATE_STEPS[s]: s != 'base' and well_share[s, w, t] = 1}
        probability[s] * step_h * well_deviation_per_ksm3 * (deviation_up[s, w, t] + deviation_down[s, w, t]);

# ---- The network: (20) for the state 'base', and (21) for each outage ---------------------------------------------

# (8) A node's balance. Its dual is the price of gas, times step_h.  [kSm3/h]
subject to node_balance {s in STATES, n in NODES, t in STATE_STEPS[s]}:  # @needed
    sum {k in PIPES_TO[n]: (s, k, t) in FLOWING} outflow[s, k, t]
    - sum {k in PIPES_FROM[n]: (s, k, t) in FLOWING} inflow[s, k, t]
    + sum {w in WELLS_AT[n]: (s, w) in WELLS_IN} production[s, w, t]
    + storage_supply[s, n, t] + device_supply[s, n, t] - compressor_fuel[s, n, t] + electrolyser_supply[s, n, t]
    - sum {u in GAS_UNITS_AT[n]} fuel_burnt[u, t] + fuel_not_drawn[s, n, t] + contract_cuts[s, n, t]
    - added_fuel_at[s, n, t] + gas_shed[s, n, t] - vent[s, n, t] = gas_demand[n, t];

# (9) The flow equation q|q| = K (p_from^2 - p_to^2), as its tangent plane of section 3.2.  [bar]
subject to flow_equation {(s, k, t) in FLOWING}:                  # @needed
    plane_from[s, k, t] * pressure[s, from_node[k], t] - plane_to[s, k, t] * pressure[s, to_node[k], t]
    - plane_flow[s, k, t] * pipe_flow[s, k, t] + off_plane[s, k, t] = 0;

# (10) After an outage, a well deviates from its schedule, within the bounds of production.  [kSm3/h]
subject to well_deviation {(s, w) in WELLS_IN, t in STATE_STEPS[s]: s != 'base' and well_share[s, w, t] = 1}:
    production[s, w, t] - production['base', w, t] - deviation_up[s, w, t] + deviation_down[s, w, t] = 0;  # @needed

# (11) A pipe's line pack follows its mean pressure.  [kSm3]
var linepack {(s, k) in PIPES_IN, t in STEPS}
    = linepack_constant[k] / 2 * (pressure[s, from_node[k], t] + pressure[s, to_node[k], t]);

include gas/initial_linepack.mod;                                 # linepack_before

# (12) It grows by what enters and does not leave.  [kSm3]
subject to mass_conservation {(s, k, t) in FLOWING}:
    linepack[s, k, t] - linepack_before[s, k, t] - step_h * (inflow[s, k, t] - outflow[s, k, t]) = 0;

# So does a storage's level. One schedule serves all states.
subject to storage_balance {s in BASE, g in STORAGES, t in STEPS}:  # @steady
    storage_level[g, t] - (if t > 1 then storage_level[g, t - 1]) - step_h * (injection[g, t] - withdrawal[g, t])
    = if t = 1 then initial_ksm3[g];

# (13) The limits of pressure. Equal limits hold a node at one pressure.  [bar]
subject to pressure_limits {s in STATES, n in NODES, t in STATE_STEPS[s]}:
    # @lower(min_pressure, bar) @upper(max_pressure, bar)
    min_bar[n] <= pressure[s, n, t] + under_pressure[s, n, t] - over_pressure[s, n, t] <= max_bar[n];

# (14) A compressor raises the pressure by at most its ratio.  [bar]
subject to greatest_ratio {(s, y, d, t) in RUNNING: (y, d) in ADJUSTABLE}:  # @limit(device_max_ratio, bar)
    pressure[s, outlet[y, d], t] - highest_ratio[y, d] * pressure[s, inlet[y, d], t] <= 0;

include gas/final_levels.mod;
include gas/pressure_margins.mod;
include method/steering.mod;
include method/device_modes.mod;

# ---- (19) The objective: (6) and (7)  [$] -------------------------------------------------------------------------

minimize gas_base: operating_costs + backup_costs + shortfall_costs + margin_costs;  # @needed
minimize gas_contingency:                                         # @needed
    outage_costs + outage_backup_costs + contract_cut_costs + outage_margin_costs + missing_fuel_costs;
