# What steers the SLP to a solution of subproblem.mod, with which this file is solved. The program sets its data in each
# iteration, and leaves its objectives out of reported costs. docs/method.md explains the three parts.


# ---- The cost of a step along a plane ---------------------------------------------------------------------------

set STEERED dimen 3;                                              # (state, pipe, hour)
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


# ---- The tie-break ----------------------------------------------------------------------------------------------

param swing_cost >= 0;                                            # tiny  [$ per kSm3 and hour]
param change_cost >= 0;                                           # tiny  [$ per kSm3/h]

var swing_up {HOURS} >= 0;                                        # [kSm3]
var swing_down {HOURS} >= 0;                                      # [kSm3]
var change_up {WELLS, HOURS} >= 0;                                # [kSm3/h]
var change_down {WELLS, HOURS} >= 0;                              # [kSm3/h]

# Of equally cheap schedules, take the steadiest. It converges soonest, and leaves the outages most room.
minimize slp_tie_break:
    sum {s in BASE, t in HOURS} (
        swing_cost * (swing_up[t] + swing_down[t])
        + change_cost * sum {w in WELLS} (change_up[w, t] + change_down[w, t]));

subject to linepack_swing {s in BASE, t in HOURS: swing_cost > 0}:
    sum {k in PIPES} linepack_constant[k] / 2 * (pressure[s, from_node[k], t] + pressure[s, to_node[k], t])
    - swing_up[t] + swing_down[t] = max(min_final_linepack_ksm3, sum {k in PIPES} initial_linepack[k]);

subject to production_change {s in BASE, w in WELLS, t in 2..horizon: change_cost > 0}:
    production[s, w, t] - production[s, w, t - 1] - change_up[w, t] + change_down[w, t] = 0;


# ---- The directions of two-way devices  [bar] -------------------------------------------------------------------

set DIRECTED dimen 4;                                             # (state, device, hour): pushed to pick a direction
set CHOOSING dimen 4;                                             # those of them for which a MIP picks it
param bar_per_flow > 0;                                           # puts a wrong flow and a wrong ratio on one scale
param distance_ceiling > 0;                                       # more than either distance can be
param not_forwards_cost {DIRECTED} >= 0;                          # [$/bar]
param not_backwards_cost {DIRECTED} >= 0;                         # [$/bar]

var not_forwards {DIRECTED} >= 0;                                 # how far the device is from working forwards
var not_backwards {DIRECTED} >= 0;
var forwards {CHOOSING} binary;

minimize slp_directions:
    sum {(s, y, d, t) in DIRECTED} (
        not_forwards_cost[s, y, d, t] * not_forwards[s, y, d, t]
        + not_backwards_cost[s, y, d, t] * not_backwards[s, y, d, t]);

# A two-way device works forwards or backwards, each with its own range of ratios. The SLP raises the costs of
# not_forwards and not_backwards until one of the two is zero.
subject to flow_forwards {(s, y, d, t) in DIRECTED}:
    bar_per_flow * device_flow[s, y, d, t] + not_forwards[s, y, d, t] >= 0;

subject to least_ratio_forwards {(s, y, d, t) in DIRECTED: min_ratio[y, d] > lowest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - min_ratio[y, d] * pressure[s, inlet[y, d], t] + not_forwards[s, y, d, t] >= 0;

subject to greatest_ratio_forwards {(s, y, d, t) in DIRECTED: max_ratio[y, d] < highest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - max_ratio[y, d] * pressure[s, inlet[y, d], t] - not_forwards[s, y, d, t] <= 0;

subject to flow_backwards {(s, y, d, t) in DIRECTED}:
    bar_per_flow * device_flow[s, y, d, t] - not_backwards[s, y, d, t] <= 0;

subject to least_ratio_backwards {(s, y, d, t) in DIRECTED: back_min_ratio[y, d] > lowest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - back_min_ratio[y, d] * pressure[s, inlet[y, d], t] + not_backwards[s, y, d, t] >= 0;

subject to greatest_ratio_backwards {(s, y, d, t) in DIRECTED: back_max_ratio[y, d] < highest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - back_max_ratio[y, d] * pressure[s, inlet[y, d], t] - not_backwards[s, y, d, t] <= 0;

subject to choose_forwards {(s, y, d, t) in CHOOSING}:
    not_forwards[s, y, d, t] + distance_ceiling * forwards[s, y, d, t] <= distance_ceiling;

subject to choose_backwards {(s, y, d, t) in CHOOSING}:
    not_backwards[s, y, d, t] - distance_ceiling * forwards[s, y, d, t] <= 0;
