# What steers the SLP to a solution of subproblem.mod, with which this file is solved. The program sets its data in each
# iteration, and leaves its objectives out of reported costs. docs/method.md has the equations.


# ---- The cost of a step along a plane ---------------------------------------------------------------------------

set STEERED dimen 3;                                              # (state, pipe, step)
param flow_per_bar {STEERED};                                     # where the plane touches  [kSm3/h per bar]
param free_step {STEERED} >= 0;                                   # [kSm3/h]
param near_step_cost {STEERED} >= 0;                              # up to three times the free step  [$ per kSm3/h]
param far_step_cost {STEERED} >= 0;                               # beyond that  [$ per kSm3/h]
param flow_ceiling > 0;                                           # more than anything carries  [kSm3/h]

var step {(s, k, t) in STEERED} >= -free_step[s, k, t], <= free_step[s, k, t];
var near_step_up {(s, k, t) in STEERED} >= 0, <= 2 * free_step[s, k, t];
var near_step_down {(s, k, t) in STEERED} >= 0, <= 2 * free_step[s, k, t];
var far_step_up {STEERED} >= 0, <= flow_ceiling;
var far_step_down {STEERED} >= 0, <= flow_ceiling;

minimize slp_steps:
    sum {(s, k, t) in STEERED} (
        near_step_cost[s, k, t] * (near_step_up[s, k, t] + near_step_down[s, k, t])
        + far_step_cost[s, k, t] * (far_step_up[s, k, t] + far_step_down[s, k, t]));

# A plane is exact while the flow keeps its ratio to the end pressures. The step is how far it strays.  [kSm3/h]
subject to flow_step {(s, k, t) in STEERED}:
    pipe_flow[s, k, t] - flow_per_bar[s, k, t] * (pressure[s, from_node[k], t] + pressure[s, to_node[k], t])
    - step[s, k, t] - near_step_up[s, k, t] + near_step_down[s, k, t] - far_step_up[s, k, t] + far_step_down[s, k, t]
    = 0;


# ---- The cost of a step in a compressor's flow, which leaves its plane of power behind  [kSm3/h] -----------------

set STEERED_COMPRESSORS dimen 3;                                  # (state, compressor, step)
param anchor_flow {STEERED_COMPRESSORS};
param free_compressor_step {STEERED_COMPRESSORS} >= 0;
param compressor_step_cost {STEERED_COMPRESSORS} >= 0;            # [$ per kSm3/h]

var compressor_step {STEERED_COMPRESSORS} >= 0;                   # beyond the free step

minimize slp_compressor_steps:
    sum {(s, c, t) in STEERED_COMPRESSORS} compressor_step_cost[s, c, t] * compressor_step[s, c, t];

subject to compressor_flow_step {(s, c, t) in STEERED_COMPRESSORS, side in {-1, 1}}:
    side * device_flow[s, 'compressor', c, t] - compressor_step[s, c, t]
    <= side * anchor_flow[s, c, t] + free_compressor_step[s, c, t];


# ---- The tie-break ----------------------------------------------------------------------------------------------

param swing_cost >= 0;                                            # tiny  [$ per kSm3 and step]
param change_cost >= 0;                                           # tiny  [$ per kSm3/h]

var swing_up {STEPS} >= 0;                                        # [kSm3]
var swing_down {STEPS} >= 0;                                      # [kSm3]
var change_up {WELLS, STEPS} >= 0;                                # [kSm3/h]
var change_down {WELLS, STEPS} >= 0;                              # [kSm3/h]

# Of equally cheap schedules, take the steadiest. It converges soonest, and leaves the outages most room.
# Where a shed and a shortfall of line pack cost the same, serve the demand.
minimize slp_tie_break:
    sum {s in BASE, t in STEPS} (
        swing_cost * (swing_up[t] + swing_down[t])
        + change_cost * sum {w in WELLS} (change_up[w, t] + change_down[w, t]))
    - sum {s in BASE} 1e-7 * gas_shed_per_ksm3 * linepack_shortfall;

subject to linepack_swing {s in BASE, t in STEPS: swing_cost > 0}:
    sum {k in PIPES} linepack_constant[k] / 2 * (pressure[s, from_node[k], t] + pressure[s, to_node[k], t])
    - swing_up[t] + swing_down[t] = max(min_final_linepack_ksm3, sum {k in PIPES} initial_linepack[k]);

subject to production_change {s in BASE, w in WELLS, t in 2..last_step: change_cost > 0}:
    production[s, w, t] - production[s, w, t - 1] - change_up[w, t] + change_down[w, t] = 0;


# ---- The modes of devices that work both ways or can shut  [bar] ------------------------------------------------

set DIRECTED dimen 4;                                             # (state, device, step): pushed to pick a mode
set CHOOSING dimen 4;                                             # those of them for which a MIP picks it
set REVERSING := {(s, y, d, t) in DIRECTED: device_min_ksm3_h[y, d] < 0};
set SHUTTING := {(s, y, d, t) in DIRECTED: can_shut[y, d] = 1};
param bar_per_flow > 0;                                           # puts a wrong flow and a wrong ratio on one scale
param distance_ceiling > 0;                                       # more than any distance can be
param not_forwards_cost {DIRECTED} >= 0;                          # [$/bar]
param not_backwards_cost {DIRECTED} >= 0;                         # [$/bar]
param not_shut_cost {DIRECTED} >= 0;                              # [$/bar]

var not_forwards {DIRECTED} >= 0;                                 # how far the device is from working forwards
var not_backwards {REVERSING} >= 0;
var not_shut {SHUTTING} >= 0;
var forwards {CHOOSING} binary;
var shut {(s, y, d, t) in CHOOSING: can_shut[y, d] = 1} binary;

minimize slp_directions:
    sum {(s, y, d, t) in DIRECTED} not_forwards_cost[s, y, d, t] * not_forwards[s, y, d, t]
    + sum {(s, y, d, t) in REVERSING} not_backwards_cost[s, y, d, t] * not_backwards[s, y, d, t]
    + sum {(s, y, d, t) in SHUTTING} not_shut_cost[s, y, d, t] * not_shut[s, y, d, t];

# A device works forwards or backwards, each with its own range of pressures, or is shut, with no flow and any
# pressures. The SLP raises the costs of not_forwards, not_backwards and not_shut until one of them is zero.
subject to flow_forwards {(s, y, d, t) in REVERSING}:
    bar_per_flow * device_flow[s, y, d, t] + not_forwards[s, y, d, t] >= 0;

subject to least_ratio_forwards {(s, y, d, t) in DIRECTED: min_ratio[y, d] > lowest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - min_ratio[y, d] * pressure[s, inlet[y, d], t] + not_forwards[s, y, d, t] >= 0;

subject to greatest_ratio_forwards {(s, y, d, t) in DIRECTED: max_ratio[y, d] < highest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - max_ratio[y, d] * pressure[s, inlet[y, d], t] - not_forwards[s, y, d, t] <= 0;

subject to least_drop_forwards {(s, y, d, t) in DIRECTED: min_drop_bar[y, d] > lowest_drop[y, d]}:
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] + not_forwards[s, y, d, t] >= min_drop_bar[y, d];

subject to greatest_drop_forwards {(s, y, d, t) in DIRECTED: max_drop_bar[y, d] < highest_drop[y, d]}:
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] - not_forwards[s, y, d, t] <= max_drop_bar[y, d];

subject to flow_backwards {(s, y, d, t) in REVERSING}:
    bar_per_flow * device_flow[s, y, d, t] - not_backwards[s, y, d, t] <= 0;

subject to least_ratio_backwards {(s, y, d, t) in REVERSING: back_min_ratio[y, d] > lowest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - back_min_ratio[y, d] * pressure[s, inlet[y, d], t] + not_backwards[s, y, d, t] >= 0;

subject to greatest_ratio_backwards {(s, y, d, t) in REVERSING: back_max_ratio[y, d] < highest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - back_max_ratio[y, d] * pressure[s, inlet[y, d], t] - not_backwards[s, y, d, t] <= 0;

subject to no_flow_forwards {(s, y, d, t) in SHUTTING}:
    bar_per_flow * device_flow[s, y, d, t] - not_shut[s, y, d, t] <= 0;

subject to no_flow_backwards {(s, y, d, t) in SHUTTING inter REVERSING}:
    bar_per_flow * device_flow[s, y, d, t] + not_shut[s, y, d, t] >= 0;

subject to boost_unless_shut {(s, y, d, t) in SHUTTING, side in {-1, 1}:
        s = 'base' and cost_per_bar_h[y, d] > 0 and not_shut_cost[s, y, d, t] = 0}:
    boost[y, d, t] - side * (pressure[s, outlet[y, d], t] - pressure[s, inlet[y, d], t])
    + (if (s, y, d, t) in CHOOSING then distance_ceiling * shut[s, y, d, t]) >= 0;

subject to choose_forwards {(s, y, d, t) in CHOOSING}:
    not_forwards[s, y, d, t] + distance_ceiling * forwards[s, y, d, t] <= distance_ceiling;

subject to choose_shut {(s, y, d, t) in CHOOSING inter SHUTTING}:
    not_shut[s, y, d, t] + distance_ceiling * shut[s, y, d, t] <= distance_ceiling;

subject to choose_backwards {(s, y, d, t) in CHOOSING inter REVERSING}:
    not_backwards[s, y, d, t]
    - distance_ceiling * (forwards[s, y, d, t] + (if can_shut[y, d] = 1 then shut[s, y, d, t])) <= 0;

subject to choose_one_way {(s, y, d, t) in CHOOSING diff REVERSING}:
    forwards[s, y, d, t] + shut[s, y, d, t] = 1;
