# The tangent planes of section 3.2, which the program sets anew in each iteration of the SLP.

# On a slope, (9) holds for the pressures that the two ends would have at the pipe's mean height: p_from / tilt and
# p_to * tilt. The planes include those factors, and pass through the origin.
param climb {PIPES};                                              # 2 g (height of to_node - of from_node) / (R T Z)
param tilt {k in PIPES} := exp(climb[k] / 4);                     # 1 for a level pipe
param plane_from {PIPES_IN, STEPS};                               # @steers
param plane_to {PIPES_IN, STEPS};                                 # @steers
param plane_flow {PIPES_IN, STEPS};                               # [bar per kSm3/h]  @steers
param power_per_flow {STATES, POWERED, STEPS} default 0;          # [MW per kSm3/h]  @steers
param power_per_bar {STATES, POWERED, STEPS} default 0;           # [MW/bar]  @steers
param plane_ratio {STATES, POWERED, STEPS} default 1;             # at which the plane of power touches  @steers
param off_plane_cost >= 0;                                        # 0 unless the planes leave no solution  [$/bar]

var above_plane {PIPES_IN, STEPS} >= 0;                           # [bar]
var below_plane {PIPES_IN, STEPS} >= 0;                           # [bar]
var off_power_plane {COMPRESSING, {-1, 1}} >= 0;                  # below and above it  [MW]

var off_plane {(s, k, t) in FLOWING} = if off_plane_cost > 0 then below_plane[s, k, t] - above_plane[s, k, t];

# Zero in a valid schedule.
minimize slp_slack:                                               # @needed @steers
    if off_plane_cost > 0 then
        off_plane_cost * sum {(s, k, t) in FLOWING} (above_plane[s, k, t] + below_plane[s, k, t])
        + off_plane_cost * sum {(s, c, t) in COMPRESSING, side in {-1, 1}} off_power_plane[s, c, t, side];

# A compressor's power is W |flow| (ratio ^ (1 - 1 / heat_capacity_ratio) - 1).  [MW]
subject to power_equation {(s, c, t) in COMPRESSING}:
    compressor_power[s, c, t] - power_per_flow[s, c, t] * device_flow[s, 'compressor', c, t]
    - power_per_bar[s, c, t] * (
        pressure[s, outlet['compressor', c], t] - plane_ratio[s, c, t] * pressure[s, inlet['compressor', c], t])
    - (if off_plane_cost > 0 then sum {side in {-1, 1}} side * off_power_plane[s, c, t, side]) = 0;
