# Compressors, regulators, short pipes and valves: devices that hold no gas, and tie the pressures at their two ends.

set DEVICES dimen 2;                                              # @(kind, device)
set DEVICES_IN dimen 3;                                           # those in service  @(state, kind, device)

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
param device_share {DEVICES_IN, STEPS} default 1;                 # of its capacity, in an outage

set RUNNING := {(s, y, d) in DEVICES_IN, t in STATE_STEPS[s]: device_share[s, y, d, t] > 0};
set COMPRESSORS := setof {(y, d) in DEVICES: y = 'compressor'} d;
set DEVICES_FROM {n in NODES} := {(y, d) in DEVICES: inlet[y, d] = n};
set DEVICES_TO {n in NODES} := {(y, d) in DEVICES: outlet[y, d] = n};

# What holds whether a device works forwards, works backwards or is shut. method/device_modes.mod makes it pick one.
param lowest_ratio {(y, d) in DEVICES} := if can_shut[y, d] = 1 then 0 else min(min_ratio[y, d], back_min_ratio[y, d]);
param highest_ratio {(y, d) in DEVICES} :=
    if can_shut[y, d] = 1 then Infinity else max(max_ratio[y, d], back_max_ratio[y, d]);
param lowest_drop {(y, d) in DEVICES} :=
    if can_shut[y, d] = 1 or device_min_ksm3_h[y, d] < 0 then 0 else min_drop_bar[y, d];
param highest_drop {(y, d) in DEVICES} := if can_shut[y, d] = 1 then Infinity else max_drop_bar[y, d];
set ADJUSTABLE := {(y, d) in DEVICES: lowest_ratio[y, d] < highest_ratio[y, d] and can_shut[y, d] = 0};

var device_flow {(s, y, d) in DEVICES_IN, STEPS}
    >= device_min_ksm3_h[y, d],                                   # @lower(device_max_backflow, kSm3/h)
    <= device_max_ksm3_h[y, d];                                   # @upper(device_max_flow, kSm3/h)
var boost {DEVICES, STEPS} >= 0;                                  # in the base state  [bar]

var device_supply {s in STATES, n in NODES, t in STEPS}           # [kSm3/h]
    = sum {(y, d) in DEVICES_TO[n]: (s, y, d, t) in RUNNING} device_flow[s, y, d, t]
    - sum {(y, d) in DEVICES_FROM[n]: (s, y, d, t) in RUNNING} device_flow[s, y, d, t];

# The other side of (14).
subject to least_ratio {(s, y, d, t) in RUNNING: (y, d) in ADJUSTABLE}:  # @limit(device_min_ratio, bar)
    pressure[s, outlet[y, d], t] - lowest_ratio[y, d] * pressure[s, inlet[y, d], t] >= 0;

subject to fixed_ratio {(s, y, d, t) in RUNNING: lowest_ratio[y, d] = highest_ratio[y, d]}:
    pressure[s, outlet[y, d], t] - highest_ratio[y, d] * pressure[s, inlet[y, d], t] = 0;

subject to device_cut {(s, y, d, t) in RUNNING: device_share[s, y, d, t] < 1 and device_max_ksm3_h[y, d] < Infinity}:
    device_share[s, y, d, t] * device_min_ksm3_h[y, d]            # @lower(device_max_backflow, kSm3/h)
    <= device_flow[s, y, d, t]
    <= device_share[s, y, d, t] * device_max_ksm3_h[y, d];        # @upper(device_max_flow, kSm3/h)

subject to least_drop {(s, y, d, t) in RUNNING: lowest_drop[y, d] > 0}:  # @limit(device_min_drop, bar)
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] >= lowest_drop[y, d];

subject to greatest_drop {(s, y, d, t) in RUNNING: highest_drop[y, d] < Infinity}:  # @limit(device_max_drop, bar)
    pressure[s, inlet[y, d], t] - pressure[s, outlet[y, d], t] <= highest_drop[y, d];

# The rise that is paid for. A compressor that can shut pays only while it is open; see method/device_modes.mod.
subject to boost_forwards {s in BASE, (y, d) in DEVICES, t in STEPS: cost_per_bar_h[y, d] > 0 and can_shut[y, d] = 0}:
    boost[y, d, t] - pressure[s, outlet[y, d], t] + pressure[s, inlet[y, d], t] >= 0;

subject to boost_backwards {s in BASE, (y, d) in DEVICES, t in STEPS:
        cost_per_bar_h[y, d] > 0 and back_min_ratio[y, d] < 1 and can_shut[y, d] = 0}:
    boost[y, d, t] + pressure[s, outlet[y, d], t] - pressure[s, inlet[y, d], t] >= 0;
