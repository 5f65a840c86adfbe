# The gas network's loads in a state whose units respond.  [MW]

set DRIVE_LOADS;                                                  # those of the electric compressors  @(load)

var load_cut {RESPONDING, GAS_LOADS} >= 0;
# Only the gas network can tell that a compressor needs more.
var load_added {(s, t) in RESPONDING, g in DRIVE_LOADS} >= 0, <= if (s, g) in FUELLED then Infinity else 0;

var load_change {(s, t) in RESPONDING, g in GAS_LOADS}
    = (if g in DRIVE_LOADS then load_added[s, t, g]) - load_cut[s, t, g];
var gas_load_change {(s, t) in RESPONDING, b in NODAL} = sum {g in GAS_LOADS_AT[b]} load_change[s, t, g];

minimize least_load_change:                                       # @steers
    sum {(s, t) in RESPONDING, g in GAS_LOADS}
        3 * needless_move_cost * step_h * (load_cut[s, t, g] + (if g in DRIVE_LOADS then load_added[s, t, g]));

subject to load_after {(s, t) in RESPONDING, g in GAS_LOADS}:
    gas_load[g, t] + load_change[s, t, g] >= 0;

# Beside the changes of fuel, each load passes to the gas network as the flow that it stands for.  [kSm3/h]
subject to load_passes {(s, g) in FUELLED, t in STEPS: g in GAS_LOADS}:  # @needed
    fuel_change[s, g, t]
    - (if (s, t) in RESPONDING then flow_per_mw[g] * (gas_load[g, t] + load_change[s, t, g])) = 0;
