# What the pipes and storages must hold at the end of the day.  [kSm3]

set NETWORKS;                                                     # each named by its first node  @(network)
param node_network {NODES} symbolic;
param linepack_target {NETWORKS} >= 0;
param min_final_ksm3 {STORAGES} >= 0;

set NODES_OF {z in NETWORKS} := {n in NODES: node_network[n] = z};
set PIPES_OF {z in NETWORKS} := {k in PIPES: from_node[k] in NODES_OF[z]};
param min_final_linepack_ksm3 := sum {z in NETWORKS} linepack_target[z];

var network_shortfall {NETWORKS} >= 0;                            # of line pack
var linepack_shortfall >= 0, <= min_final_linepack_ksm3;          # in all networks
var storage_shortfall {STORAGES} >= 0;

var shortfall_costs                                               # [$]
    = sum {s in BASE} gas_shed_per_ksm3 * (linepack_shortfall + sum {g in STORAGES} storage_shortfall[g]);

# Gas in one network cannot make up for what another lacks.
subject to final_linepack {s in BASE, z in NETWORKS: linepack_target[z] > 0}:  # @limit(final_linepack, kSm3)
    sum {k in PIPES_OF[z]} linepack[s, k, last_step] + network_shortfall[z] >= linepack_target[z];

# Only other demand may draw the line pack below its target: it is no source of fuel for the units.
subject to linepack_is_no_fuel {s in BASE, z in NETWORKS:
        linepack_target[z] > 0 and exists {u in GAS_UNITS} gas_node[u] in NODES_OF[z]}:
    network_shortfall[z] + sum {n in NODES_OF[z], t in STEPS} step_h * (
        (if gas_demand[n, t] > 0 then gas_shed[s, n, t]) - vent[s, n, t] - compressor_fuel[s, n, t])
    <= sum {n in NODES_OF[z], t in STEPS} step_h * gas_demand[n, t]
        + max(0, linepack_target[z] - sum {k in PIPES_OF[z]} initial_linepack[k]);

subject to total_shortfall {s in BASE}:
    linepack_shortfall - sum {z in NETWORKS} network_shortfall[z] >= 0;

subject to final_storage {s in BASE, g in STORAGES: min_final_ksm3[g] > 0}:  # @limit(final_level, kSm3)
    storage_level[g, last_step] + storage_shortfall[g] >= min_final_ksm3[g];
