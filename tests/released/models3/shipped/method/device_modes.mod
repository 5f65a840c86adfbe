# Makes each device that works both ways, or can shut, pick one mode.  [bar]  @all steers

set DIRECTED dimen 4;                                             # pushed to pick a mode  @(state, kind, device, step)
set CHOOSING dimen 4;                                             # a MIP picks it  @(state, kind, device, step)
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

minimize slp_directions:                                          # @needed
    sum {(s, y, d, t) in DIRECTED} not_forwards_cost[s, y, d, t] * not_forwards[s, y, d, t]
    + sum {(s, y, d, t) in REVERSING} not_backwards_cost[s, y, d, t] * not_backwards[s, y, d, t]
    + sum {(s, y, d, t) in SHUTTING} not_shut_cost[s, y, d, t] * not_shut[s, y, d, t];

# A device works forwards or backwards, each with its own range of pressures, or is shut, with no flow and any
# pressures. The SLP raises the costs of not_forwards, not_backwards and not_shut until one of them is zero.
subject to flow_forwards {(s, y, d, t) in REVERSING}:
    bar_per_flow * device_flow[s, y, d, t] + not_forwards[s, y, d, t] >= 0;

subject to least_ratio_forwards {(s, y, d, t) in DIRECTED: min_ratio[y, d] > lowest_ratio[y, d]}:
    # @limit(device_min_ratio, bar)
    pressure[s, outlet[y, d], t] - min_ratio[y, d] * pressure[s, inlet[y, d], t] + not_forwards[s, y, d, t] >= 0;

subject to greatest_ratio_forwards {(s, y, d, t) in DIRECTED: max_ratio[y, d] < highest_ratio[y, d]}:
    # @limit(device_max_ratio, bar)
    pressure[s, outlet[y, d], t] - max_ratio[y, d] * pressure[s, inlet[y, d], t] - not_forwards[s, y, d, t] <= 0;

subject to least_drop_forwards {(s, y, d, t) in DIRECTED: min_drop_bar[y, d] > lowest_drop[y, d]}:
    # @limit(device_min_drop, bar)
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] + not_forwards[s, y, d, t] >= min_drop_bar[y, d];

subject to greatest_drop_forwards {(s, y, d, t) in DIRECTED: max_drop_bar[y, d] < highest_drop[y, d]}:
    # @limit(device_max_drop, bar)
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] - not_forwards[s, y, d, t] <= max_drop_bar[y, d];

subject to flow_backwards {(s, y, d, t) in REVERSING}:
    bar_per_flow * device_flow[s, y, d, t] - not_backwards[s, y, d, t] <= 0;

subject to least_ratio_backwards {(s, y, d, t) in REVERSING: back_min_ratio[y, d] > lowest_ratio[y, d]}:
    # @limit(device_min_ratio, bar)
    pressure[s, outlet[y, d], t] - back_min_ratio[y, d] * pressure[s, inlet[y, d], t] + not_backwards[s, y, d, t] >= 0;

subject to greatest_ratio_backwards {(s, y, d, t) in REVERSING: back_max_ratio[y, d] < highest_ratio[y, d]}:
    # @limit(device_max_ratio, bar)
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
