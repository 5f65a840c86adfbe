# What steers the SLP to a solution. The program sets its data in each iteration, and leaves its objectives out of
# reported costs. docs/method.md has the equations.  @all steers

# ---- The cost of a step along a plane ---------------------------------------------------------------------------

set STEERED dimen 3;                                              # @(state, pipe, step)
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

minimize slp_steps:                                               # @needed
    sum {(s, k, t) in STEERED} (
        near_step_cost[s, k, t] * (near_step_up[s, k, t] + near_step_down[s, k, t])
        + far_step_cost[s, k, t] * (far_step_up[s, k, t] + far_step_down[s, k, t]));

# A plane is exact while the flow keeps its ratio to the end pressures. The step is how far it strays.  [kSm3/h]
subject to flow_step {(s, k, t) in STEERED}:                      # @needed
    pipe_flow[s, k, t] - flow_per_bar[s, k, t] * (pressure[s, from_node[k], t] + pressure[s, to_node[k], t])
    - step[s, k, t] - near_step_up[s, k, t] + near_step_down[s, k, t] - far_step_up[s, k, t] + far_step_down[s, k, t]
    = 0;

# ---- The cost of a step in a compressor's flow, which leaves its plane of power behind  [kSm3/h] -----------------

set STEERED_COMPRESSORS dimen 3;                                  # @(state, compressor, step)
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
minimize slp_tie_break:                                           # @needed
    sum {s in BASE, t in STEPS} (
        swing_cost * (swing_up[t] + swing_down[t])
        + change_cost * sum {w in WELLS} (change_up[w, t] + change_down[w, t]))
    - sum {s in BASE} 1e-7 * gas_shed_per_ksm3 * linepack_shortfall;

subject to linepack_swing {s in BASE, t in STEPS: swing_cost > 0}:
    sum {k in PIPES} linepack[s, k, t] - swing_up[t] + swing_down[t]
    = max(min_final_linepack_ksm3, sum {k in PIPES} initial_linepack[k]);

subject to production_change {s in BASE, w in WELLS, t in 2..last_step: change_cost > 0}:
    production[s, w, t] - production[s, w, t - 1] - change_up[w, t] + change_down[w, t] = 0;
