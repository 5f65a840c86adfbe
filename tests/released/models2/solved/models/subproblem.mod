# The subproblem: the gas network that delivers the master's fuel, with line pack, in every state.
# Numbers in brackets are the equations of Correa-Posada et al. (2017), doi:10.1007/s40565-017-0287-y.
#
# The cost is the sum of all objectives, so a "minimize" statement of your own adds a cost.
# Ids are text: write pressure['base', '16', 5]. A parameter of your own takes its values from the case column
# of the same name. This file is also solved together with master.mod, so keep your names apart from those there.


# ---- Sets -------------------------------------------------------------------------------------------------------

param horizon integer, > 0;                                       # [h]
set HOURS := 1..horizon;
param steps_per_hour integer, > 0, default 1;
param step_h := 1 / steps_per_hour;                               # a step's length  [h]
param last_step := horizon * steps_per_hour;
set STEPS := 1..last_step;                                        # the same as HOURS, unless step_minutes is below 60
param hour {t in STEPS} := ceil(t / steps_per_hour);              # the one in which a step lies

set NODES;
set PIPES;
set NETWORKS;                                                     # connected parts, each named by its first node
set DEVICES dimen 2;                                              # (compressor, regulator, short_pipe or valve; id)
set WELLS;
set STORAGES;
set GAS_UNITS;                                                    # the units that burn gas
set BACKUP_UNITS;                                                 # those of them that have a backup fuel

set STATES;                                                       # 'base', and the name of each gas outage
set PIPES_IN dimen 2;                                             # (state, pipe in service)
set DEVICES_IN dimen 3;                                           # (state, device in service)
set WELLS_IN dimen 2;                                             # (state, well in service)
set PIPES_OUT dimen 3;                                            # (state, pipe, step) for one that is out for a while
set STORAGES_CUT dimen 2;                                         # (state, storage that is cut back)
set HANDOVERS;                                                    # the steps after which an outage strikes
set BASE := STATES inter {'base'};                                # empty while one outage is screened alone
set OUTAGES := STATES diff {'base'};


# ---- Parameters -------------------------------------------------------------------------------------------------

param gas_demand {NODES, STEPS} >= 0, default 0;                  # [kSm3/h]
param gas_node {GAS_UNITS} symbolic;
param scheduled_fuel {GAS_UNITS, STEPS};                          # the master's  [kSm3/h]
param fuel_shortfall_per_ksm3 {GAS_UNITS} >= 0;                   # dearer than any shed
param backup_cost_per_mwh {BACKUP_UNITS} >= 0;
param backup_mwh {BACKUP_UNITS} >= 0;                             # what the tank holds
param backup_ksm3_per_mwh {BACKUP_UNITS} > 0;                     # the gas that it replaces
param min_bar {NODES} >= 0;
param max_bar {n in NODES} >= min_bar[n];
param shed_per_ksm3 {NODES} >= 0;

param from_node {PIPES} symbolic;
param to_node {PIPES} symbolic;
param flow_constant {PIPES} > 0;                                  # K  [(kSm3/h)^2/bar^2]
param linepack_constant {PIPES} >= 0;                             # M  [kSm3/bar]
param initial_linepack {PIPES} >= 0;                              # [kSm3]
param climb {PIPES};                                              # 2 g (height of to_node - of from_node) / (R T Z)
param node_network {NODES} symbolic;
param linepack_target {NETWORKS} >= 0;                            # [kSm3]

param inlet {DEVICES} symbolic;
param outlet {DEVICES} symbolic;
param device_min_ksm3_h {DEVICES} <= 0;                           # below 0 if gas may go backwards
param device_max_ksm3_h {DEVICES} >= 0;
param min_ratio {DEVICES} >= 0;                                   # outlet over inlet pressure, gas going forwards
param max_ratio {DEVICES} > 0;
param back_min_ratio {DEVICES} >= 0;                              # the same, gas going backwards
param back_max_ratio {DEVICES} > 0;
param min_drop_bar {DEVICES} >= 0;                                # inlet less outlet pressure, gas going forwards
param max_drop_bar {DEVICES} >= 0;
param can_shut {DEVICES} binary;
param cost_per_bar_h {DEVICES} >= 0;

set POWERED;                                                      # compressors whose power has a limit, fuel or price
param max_power_mw {POWERED} >= 0;
param compressor_gas {POWERED} >= 0;                              # [kSm3/MWh]
param compressor_cost {POWERED} >= 0;                             # [$/MWh]

param well_node {WELLS} symbolic;
param well_min {WELLS, STEPS} >= 0;                               # [kSm3/h]
param well_max {WELLS, STEPS} >= 0;                               # [kSm3/h]
param well_cost {WELLS, STEPS};                                   # [$/kSm3]
param ramp_up_ksm3_h {WELLS} >= 0;
param ramp_down_ksm3_h {WELLS} >= 0;
param initial_ksm3_h {WELLS} default -1;                          # -1: not given

param storage_node {STORAGES} symbolic;
param min_ksm3 {STORAGES} >= 0;
param max_ksm3 {STORAGES} >= 0;
param initial_ksm3 {STORAGES} >= 0;
param min_final_ksm3 {STORAGES} >= 0;
param max_in_ksm3_h {STORAGES} >= 0;
param max_out_ksm3_h {STORAGES} >= 0;
param storage_cost_per_ksm3 {STORAGES} >= 0;

param gas_shed_per_ksm3 >= 0;
param pressure_per_bar_h >= 0;
param well_deviation_per_ksm3 >= 0;

# Outages that last for part of the day, or leave a share of a capacity.
param first_step {STATES} integer, default 1;                     # before it, the state is the base state
param step_before {PIPES_IN, t in STEPS} default t - 1;           # the last in which the pipe worked
param device_share {DEVICES_IN, STEPS} default 1;
param storage_share {STORAGES_CUT, STEPS} default 1;
param well_share {STATES union {'base'}, WELLS, STEPS} default 1;
param well_floor {STATES union {'base'}, w in WELLS, t in STEPS} default well_min[w, t];

# Set in each SLP iteration: the tangent planes of section 3.2.
param plane_from {PIPES_IN, STEPS};
param plane_to {PIPES_IN, STEPS};
param plane_flow {PIPES_IN, STEPS};                               # [bar per kSm3/h]
param power_per_flow {STATES, POWERED, STEPS} default 0;               # [MW per kSm3/h]
param power_per_bar {STATES, POWERED, STEPS} default 0;                # [MW/bar]
param plane_ratio {STATES, POWERED, STEPS} default 1;                  # the ratio at which the plane of power touches
param off_plane_cost >= 0;                                        # 0 unless the planes leave no solution  [$/bar]

# Derived from the above.
set STATE_STEPS {s in STATES} := first_step[s]..last_step;
set FLOWING := {(s, k) in PIPES_IN, t in STATE_STEPS[s]: (s, k, t) not in PIPES_OUT};
set RUNNING := {(s, y, d) in DEVICES_IN, t in STATE_STEPS[s]: device_share[s, y, d, t] > 0};
set COMPRESSORS := setof {(y, d) in DEVICES: y = 'compressor'} d;
set GAS_UNITS_AT {n in NODES} := {u in GAS_UNITS: gas_node[u] = n};
set BACKUP_UNITS_AT {n in NODES} := GAS_UNITS_AT[n] inter BACKUP_UNITS;
set NODES_OF {z in NETWORKS} := {n in NODES: node_network[n] = z};
set PIPES_OF {z in NETWORKS} := {k in PIPES: from_node[k] in NODES_OF[z]};
set WELLS_AT {n in NODES} := {w in WELLS: well_node[w] = n};
set STORAGES_AT {n in NODES} := {g in STORAGES: storage_node[g] = n};
set PIPES_FROM {n in NODES} := {k in PIPES: from_node[k] = n};
set PIPES_TO {n in NODES} := {k in PIPES: to_node[k] = n};
set DEVICES_FROM {n in NODES} := {(y, d) in DEVICES: inlet[y, d] = n};
set DEVICES_TO {n in NODES} := {(y, d) in DEVICES: outlet[y, d] = n};
set COMPRESSING := {s in STATES, c in POWERED, t in STEPS: (s, 'compressor', c, t) in RUNNING};
set BURNERS_AT {n in NODES} := {c in POWERED: compressor_gas[c] > 0 and inlet['compressor', c] = n};
param min_final_linepack_ksm3 := sum {z in NETWORKS} linepack_target[z];
param tilt {k in PIPES} := exp(climb[k] / 4);                     # 1 for a level pipe

# What holds for a device whether it works forwards, works backwards or is shut.
param lowest_ratio {(y, d) in DEVICES} := if can_shut[y, d] = 1 then 0 else min(min_ratio[y, d], back_min_ratio[y, d]);
param highest_ratio {(y, d) in DEVICES} :=
    if can_shut[y, d] = 1 then Infinity else max(max_ratio[y, d], back_max_ratio[y, d]);
param lowest_drop {(y, d) in DEVICES} :=
    if can_shut[y, d] = 1 or device_min_ksm3_h[y, d] < 0 then 0 else min_drop_bar[y, d];
param highest_drop {(y, d) in DEVICES} := if can_shut[y, d] = 1 then Infinity else max_drop_bar[y, d];


# ---- Variables --------------------------------------------------------------------------------------------------

var fuel_burnt {GAS_UNITS, STEPS};                                # backup fuel included, as gas  [kSm3/h]
var fuel_shortfall {GAS_UNITS, STEPS} >= 0;                       # in the base state  [kSm3/h]
var backup {STATES union {'base'}, BACKUP_UNITS, STEPS} >= 0;     # [MW]

var pressure {STATES, NODES, STEPS} >= 0;                         # [bar]
var over_pressure {STATES, NODES, STEPS} >= 0;                    # [bar]
var under_pressure {STATES, NODES, STEPS} >= 0;                   # [bar]
var gas_shed {s in STATES, n in NODES, t in STEPS}                # [kSm3/h]
    >= 0, <= if s = 'base' or card(GAS_UNITS_AT[n]) = 0 then gas_demand[n, t] else Infinity;
var vent {STATES, NODES, STEPS} >= 0;                             # [kSm3/h]

# A pipe's inflow is pipe_flow + packing / 2, and its outflow is pipe_flow - packing / 2.  [kSm3/h]
var pipe_flow {PIPES_IN, STEPS};
var packing {PIPES_IN, STEPS};
var handover_linepack {PIPES, HANDOVERS};                         # in the base state  [kSm3]
var network_shortfall {NETWORKS} >= 0;                            # of line pack  [kSm3]
var linepack_shortfall >= 0, <= min_final_linepack_ksm3;          # in all networks  [kSm3]

var device_flow {(s, y, d) in DEVICES_IN, STEPS} >= device_min_ksm3_h[y, d], <= device_max_ksm3_h[y, d];
var boost {DEVICES, STEPS} >= 0;                                  # in the base state  [bar]
# A plane can fall below zero, which is harmless unless it would make gas or money.  [MW]
var compressor_power {(s, c, t) in COMPRESSING}
    >= if compressor_gas[c] + compressor_cost[c] > 0 then 0 else -Infinity,
    <= if max_power_mw[c] < Infinity then device_share[s, 'compressor', c, t] * max_power_mw[c] else Infinity;

# (10)  [kSm3/h]
var production {s in STATES union {'base'}, w in WELLS, t in STEPS}
    >= well_floor[s, w, t], <= well_share[s, w, t] * well_max[w, t];
var deviation_up {OUTAGES, WELLS, STEPS} >= 0;
var deviation_down {OUTAGES, WELLS, STEPS} >= 0;

var injection {g in STORAGES, STEPS} >= 0, <= max_in_ksm3_h[g];
var withdrawal {g in STORAGES, STEPS} >= 0, <= max_out_ksm3_h[g];
var storage_level {g in STORAGES, STEPS} >= min_ksm3[g], <= max_ksm3[g];
var storage_shortfall {STORAGES} >= 0;                            # [kSm3]

# The same, for a storage in a state that cuts it back.
var cut_injection {(s, g) in STORAGES_CUT, t in STEPS} >= 0, <= if storage_share[s, g, t] = 0 then 0
    else if max_in_ksm3_h[g] < Infinity then storage_share[s, g, t] * max_in_ksm3_h[g] else Infinity;
var cut_withdrawal {(s, g) in STORAGES_CUT, t in STEPS} >= 0, <= if storage_share[s, g, t] = 0 then 0
    else if max_out_ksm3_h[g] < Infinity then storage_share[s, g, t] * max_out_ksm3_h[g] else Infinity;
var cut_level {(s, g) in STORAGES_CUT, STEPS} >= min_ksm3[g], <= max_ksm3[g];

var above_plane {PIPES_IN, STEPS} >= 0;                           # [bar]
var below_plane {PIPES_IN, STEPS} >= 0;                           # [bar]
var off_power_plane {COMPRESSING, {-1, 1}} >= 0;                  # below and above it  [MW]


# ---- Objectives: (19) -------------------------------------------------------------------------------------------

# (6)
minimize gas_base:
    sum {s in BASE} (
        sum {w in WELLS, t in STEPS} step_h * well_cost[w, t] * production[s, w, t]
        + sum {u in BACKUP_UNITS, t in STEPS} step_h * backup_cost_per_mwh[u] * backup[s, u, t]
        + sum {u in GAS_UNITS, t in STEPS} step_h * fuel_shortfall_per_ksm3[u] * fuel_shortfall[u, t]
        + sum {g in STORAGES, t in STEPS} step_h * storage_cost_per_ksm3[g] * (withdrawal[g, t] + injection[g, t])
        + sum {(y, d) in DEVICES, t in STEPS} step_h * cost_per_bar_h[y, d] * boost[y, d, t]
        + sum {n in NODES, t in STEPS} step_h * (
            shed_per_ksm3[n] * gas_shed[s, n, t] + gas_shed_per_ksm3 * vent[s, n, t]
            + pressure_per_bar_h * (over_pressure[s, n, t] + under_pressure[s, n, t]))
        + gas_shed_per_ksm3 * (linepack_shortfall + sum {g in STORAGES} storage_shortfall[g]));

minimize compressor_energy:
    sum {(s, c, t) in COMPRESSING: s = 'base'} step_h * compressor_cost[c] * compressor_power[s, c, t];

# (7)
minimize gas_contingency:
    sum {s in OUTAGES, n in NODES, t in STATE_STEPS[s]} step_h * (
        shed_per_ksm3[n] * gas_shed[s, n, t] + gas_shed_per_ksm3 * vent[s, n, t]
        + pressure_per_bar_h * (over_pressure[s, n, t] + under_pressure[s, n, t]))
    + sum {s in OUTAGES, u in BACKUP_UNITS, t in STATE_STEPS[s]}
        step_h * backup_cost_per_mwh[u] * (backup[s, u, t] - backup['base', u, t])
    + sum {(s, w) in WELLS_IN, t in STATE_STEPS[s]: s != 'base' and well_share[s, w, t] = 1}
        step_h * well_deviation_per_ksm3 * (deviation_up[s, w, t] + deviation_down[s, w, t]);

# Zero in a valid schedule, and left out of reported costs.
minimize slp_slack:
    if off_plane_cost > 0 then
        off_plane_cost * sum {(s, k, t) in FLOWING} (above_plane[s, k, t] + below_plane[s, k, t])
        + off_plane_cost * sum {(s, c, t) in COMPRESSING, side in {-1, 1}} off_power_plane[s, c, t, side];


# ---- Nodes: (20) and (21) ---------------------------------------------------------------------------------------

# The fuel where it is given, as in the steady start. In a schedule, fuel_coupling of coupling.mod takes its place.
subject to fuel_link {u in GAS_UNITS, t in STEPS}:
    fuel_burnt[u, t] = scheduled_fuel[u, t];

# (8) Its dual is the price of gas, times step_h.  [kSm3/h]
subject to node_balance {s in STATES, n in NODES, t in STATE_STEPS[s]}:
    sum {k in PIPES_TO[n]: (s, k, t) in FLOWING} (pipe_flow[s, k, t] - packing[s, k, t] / 2)
    - sum {k in PIPES_FROM[n]: (s, k, t) in FLOWING} (pipe_flow[s, k, t] + packing[s, k, t] / 2)
    + sum {(y, d) in DEVICES_TO[n]: (s, y, d, t) in RUNNING} device_flow[s, y, d, t]
    - sum {(y, d) in DEVICES_FROM[n]: (s, y, d, t) in RUNNING} device_flow[s, y, d, t]
    - sum {c in BURNERS_AT[n]: (s, c, t) in COMPRESSING} compressor_gas[c] * compressor_power[s, c, t]
    + sum {w in WELLS_AT[n]: (s, w) in WELLS_IN} production[s, w, t]
    + sum {g in STORAGES_AT[n]: (s, g) not in STORAGES_CUT} (withdrawal[g, t] - injection[g, t])
    + sum {g in STORAGES_AT[n]: (s, g) in STORAGES_CUT} (cut_withdrawal[s, g, t] - cut_injection[s, g, t])
    + sum {u in GAS_UNITS_AT[n]: s = 'base'} fuel_shortfall[u, t]
    + sum {u in BACKUP_UNITS_AT[n]} backup_ksm3_per_mwh[u] * backup[s, u, t]
    - sum {u in GAS_UNITS_AT[n]} fuel_burnt[u, t] + gas_shed[s, n, t] - vent[s, n, t]
    = gas_demand[n, t];

# Only an outage may shed the units' gas. Elsewhere the bound on gas_shed does this.
subject to shed_limit {s in OUTAGES, n in NODES, t in STATE_STEPS[s]: card(GAS_UNITS_AT[n]) > 0}:
    gas_shed[s, n, t] - sum {u in GAS_UNITS_AT[n]} fuel_burnt[u, t]
    + sum {u in BACKUP_UNITS_AT[n]} backup_ksm3_per_mwh[u] * backup[s, u, t] <= gas_demand[n, t];

# (13) Equal limits hold a node at one pressure.  [bar]
subject to pressure_limits {s in STATES, n in NODES, t in STATE_STEPS[s]}:
    min_bar[n] + 0.5 <= pressure[s, n, t] + under_pressure[s, n, t] - over_pressure[s, n, t] <= max_bar[n];


# ---- The units' fuel --------------------------------------------------------------------------------------------

# What a unit does not take from the network is at most what it burns.  [kSm3/h]
subject to fuel_replaced {s in STATES, u in GAS_UNITS, t in STATE_STEPS[s]: s = 'base' or u in BACKUP_UNITS}:
    (if s = 'base' then fuel_shortfall[u, t]) + (if u in BACKUP_UNITS then backup_ksm3_per_mwh[u] * backup[s, u, t])
    - fuel_burnt[u, t] <= 0;

# An outage burns the backup fuel that is scheduled, and may add what the tank then still holds.  [MW] and [MWh]
subject to scheduled_backup {s in OUTAGES, u in BACKUP_UNITS, t in STATE_STEPS[s]}:
    backup[s, u, t] - backup['base', u, t] >= 0;

subject to backup_tank {s in STATES, u in BACKUP_UNITS: backup_mwh[u] < Infinity}:
    sum {t in 1..first_step[s] - 1} step_h * backup['base', u, t]
    + sum {t in STATE_STEPS[s]} step_h * backup[s, u, t] <= backup_mwh[u];


# ---- Pipes ------------------------------------------------------------------------------------------------------

# (9) q|q| = K (p_from^2 - p_to^2), as its tangent plane, which passes through the origin.  [bar]
# On a slope, (9) holds for the pressures that the two ends would have at the pipe's mean height: p_from / tilt and
# p_to * tilt. The planes include those factors.
subject to flow_equation {(s, k, t) in FLOWING}:
    plane_from[s, k, t] * pressure[s, from_node[k], t] - plane_to[s, k, t] * pressure[s, to_node[k], t]
    - plane_flow[s, k, t] * pipe_flow[s, k, t]
    + (if off_plane_cost > 0 then below_plane[s, k, t] - above_plane[s, k, t]) = 0;

# (11), (12) Line pack is M times the mean pressure, and grows by what enters and does not leave. A pipe
# keeps its gas while it is out, and an outage starts from the base state's.  [kSm3]
subject to mass_conservation {(s, k, t) in FLOWING}:
    linepack_constant[k] / 2 * (
        pressure[s, from_node[k], t] + pressure[s, to_node[k], t]
        - (if step_before[s, k, t] >= first_step[s] then
            pressure[s, from_node[k], step_before[s, k, t]] + pressure[s, to_node[k], step_before[s, k, t]]))
    - (if first_step[s] > 1 and step_before[s, k, t] < first_step[s] then handover_linepack[k, first_step[s] - 1])
    - step_h * packing[s, k, t]
    = if step_before[s, k, t] = 0 then initial_linepack[k];

subject to handover {s in BASE, k in PIPES, t in HANDOVERS}:
    linepack_constant[k] / 2 * (pressure[s, from_node[k], t] + pressure[s, to_node[k], t])
    - handover_linepack[k, t] = 0;

# Gas in one network cannot make up for what another lacks.  [kSm3]
subject to final_linepack {s in BASE, z in NETWORKS: linepack_target[z] > 0}:
    sum {k in PIPES_OF[z]}
        linepack_constant[k] / 2 * (pressure[s, from_node[k], last_step] + pressure[s, to_node[k], last_step])
    + network_shortfall[z] >= 1.01 * linepack_target[z];

# Only other demand may draw the line pack below its target: it is no source of fuel for the units.  [kSm3]
subject to linepack_is_no_fuel {s in BASE, z in NETWORKS:
        linepack_target[z] > 0 and exists {u in GAS_UNITS} gas_node[u] in NODES_OF[z]}:
    network_shortfall[z] + sum {n in NODES_OF[z], t in STEPS} step_h * (
        (if gas_demand[n, t] > 0 then gas_shed[s, n, t]) - vent[s, n, t]
        - sum {c in BURNERS_AT[n]} compressor_gas[c] * compressor_power[s, c, t])
    <= sum {n in NODES_OF[z], t in STEPS} step_h * gas_demand[n, t]
        + max(0, linepack_target[z] - sum {k in PIPES_OF[z]} initial_linepack[k]);

subject to total_shortfall {s in BASE}:
    linepack_shortfall - sum {z in NETWORKS} network_shortfall[z] >= 0;


# ---- Compressors, regulators, short pipes and valves  [bar] -----------------------------------------------------

# (14) A device that can work both ways or shut gets the union of its ranges here; steering.mod makes it pick one.
subject to least_ratio {(s, y, d, t) in RUNNING: lowest_ratio[y, d] < highest_ratio[y, d] and can_shut[y, d] = 0}:
    pressure[s, outlet[y, d], t] - lowest_ratio[y, d] * pressure[s, inlet[y, d], t] >= 0;

subject to greatest_ratio {(s, y, d, t) in RUNNING: lowest_ratio[y, d] < highest_ratio[y, d] and can_shut[y, d] = 0}:
    pressure[s, outlet[y, d], t] - highest_ratio[y, d] * pressure[s, inlet[y, d], t] <= 0;

subject to fixed_ratio {(s, y, d, t) in RUNNING: lowest_ratio[y, d] = highest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - highest_ratio[y, d] * pressure[s, inlet[y, d], t] = 0;

subject to device_cut {(s, y, d, t) in RUNNING: device_share[s, y, d, t] < 1 and device_max_ksm3_h[y, d] < Infinity}:
    device_share[s, y, d, t] * device_min_ksm3_h[y, d]
    <= device_flow[s, y, d, t] <= device_share[s, y, d, t] * device_max_ksm3_h[y, d];

subject to least_drop {(s, y, d, t) in RUNNING: lowest_drop[y, d] > 0}:
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] >= lowest_drop[y, d];

subject to greatest_drop {(s, y, d, t) in RUNNING: highest_drop[y, d] < Infinity}:
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] <= highest_drop[y, d];

# Power = W |flow| (ratio ^ (1 - 1 / heat_capacity_ratio) - 1), as its tangent plane.  [MW]
subject to power_equation {(s, c, t) in COMPRESSING}:
    compressor_power[s, c, t] - power_per_flow[s, c, t] * device_flow[s, 'compressor', c, t]
    - power_per_bar[s, c, t] * (
        pressure[s, outlet['compressor', c], t] - plane_ratio[s, c, t] * pressure[s, inlet['compressor', c], t])
    - (if off_plane_cost > 0 then sum {side in {-1, 1}} side * off_power_plane[s, c, t, side]) = 0;

# A compressor that can shut pays only while it is open; see steering.mod.
subject to boost_forwards {s in BASE, (y, d) in DEVICES, t in STEPS: cost_per_bar_h[y, d] > 0 and can_shut[y, d] = 0}:
    boost[y, d, t] - pressure[s, outlet[y, d], t] + pressure[s, inlet[y, d], t] >= 0;

subject to boost_backwards {s in BASE, (y, d) in DEVICES, t in STEPS:
        cost_per_bar_h[y, d] > 0 and back_min_ratio[y, d] < 1 and can_shut[y, d] = 0}:
    boost[y, d, t] + pressure[s, outlet[y, d], t] - pressure[s, inlet[y, d], t] >= 0;


# ---- Wells and storages  [kSm3/h] -------------------------------------------------------------------------------

subject to well_deviation {(s, w) in WELLS_IN, t in STATE_STEPS[s]: s != 'base' and well_share[s, w, t] = 1}:
    production[s, w, t] - production['base', w, t] - deviation_up[s, w, t] + deviation_down[s, w, t] = 0;

# A well that is cut back falls at once, and recovers by its ramp.
subject to well_ramp {(s, w) in WELLS_IN, t in STATE_STEPS[s]:
        t > 1 and min(ramp_up_ksm3_h[w], ramp_down_ksm3_h[w]) < Infinity}:
    (if well_share[s, w, t] < 1 then -well_max[w, t - 1] / step_h else -ramp_down_ksm3_h[w])
    <= (production[s, w, t] - (if t > first_step[s] then production[s, w, t - 1] else production['base', w, t - 1]))
    / step_h <= ramp_up_ksm3_h[w];

subject to first_well_ramp {(s, w) in WELLS_IN: initial_ksm3_h[w] >= 0 and first_step[s] = 1}:
    (if well_share[s, w, 1] = 1 then initial_ksm3_h[w] - min(ramp_down_ksm3_h[w] * step_h, initial_ksm3_h[w]))
    <= production[s, w, 1] <= initial_ksm3_h[w] + min(ramp_up_ksm3_h[w] * step_h, well_max[w, 1]);

# One schedule serves all states.
subject to storage_balance {s in BASE, g in STORAGES, t in STEPS}:
    storage_level[g, t] - (if t > 1 then storage_level[g, t - 1]) - step_h * injection[g, t] + step_h * withdrawal[g, t]
    = if t = 1 then initial_ksm3[g];

subject to final_storage {s in BASE, g in STORAGES: min_final_ksm3[g] > 0}:
    storage_level[g, last_step] + storage_shortfall[g] >= min_final_ksm3[g];

# A storage that is cut back does no more than that schedule, and keeps a level of its own.
subject to cut_injection_limit {(s, g) in STORAGES_CUT, t in STATE_STEPS[s]}:
    cut_injection[s, g, t] - injection[g, t] <= 0;

subject to cut_withdrawal_limit {(s, g) in STORAGES_CUT, t in STATE_STEPS[s]}:
    cut_withdrawal[s, g, t] - withdrawal[g, t] <= 0;

subject to cut_storage_balance {(s, g) in STORAGES_CUT, t in STATE_STEPS[s]}:
    cut_level[s, g, t] - step_h * (cut_injection[s, g, t] - cut_withdrawal[s, g, t])
    - (if t > first_step[s] then cut_level[s, g, t - 1]
        else sum {j in 1..t - 1} step_h * (injection[g, j] - withdrawal[g, j]))
    = if t = first_step[s] then initial_ksm3[g];

subject to contract {s in STATES, t in STEPS: hour[t] >= 12}: pressure[s, '4', t] >= 51;

var linepack {STEPS};  # in the whole network  [kSm3]
subject to linepack_total {t in STEPS}:
    linepack[t] - sum {k in PIPES} linepack_constant[k] / 2
        * (pressure['base', from_node[k], t] + pressure['base', to_node[k], t]) = 0;

param inflow default 9000;  # [kSm3/h]
subject to metered {n in NODES, t in STEPS}:
    sum {k in PIPES_FROM[n]} (pipe_flow['base', k, t] + packing['base', k, t] / 2) <= inflow;
