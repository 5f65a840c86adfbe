# A convex relaxation of the flow equation (9), for --certify. It is solved with the other files, in place of
# flow_equation and of all that steers the SLP. docs/method.md has the argument.
#
# With P = p_from + p_to, let x = q / (sqrt(K) P). Then (9) reads (p_from - p_to) / P = x |x|: one curve, on which x
# lies between -1 and 1. A straight line under that curve, multiplied by P, is a linear row that no flow can break.
# Side -1 mirrors side 1, and so gives the lines above the curve.
# On a slope, the pressures are those at the pipe's mean height. Compressors' power and shutting are left free.

set TANGENTS dimen 5;                                             # (state, pipe, step, side, number)
set CHORDS dimen 4;                                               # (state, pipe, step, side)
set PROBES dimen 4;                                               # (state, pipe, step, side); at most one

# Every schedule that beats the known one has x_from <= side * x <= x_to.
param x_from {PIPES_IN, STEPS, {-1, 1}} >= -1, <= 1, default -1;
param x_to {(s, k) in PIPES_IN, t in STEPS, side in {-1, 1}} := -x_from[s, k, t, -side];
param touch {TANGENTS} >= 0;                                      # where a tangent touches the curve
param x_probed {PROBES};

# The curve is concave left of 0, so a tangent stays under it only if it touches at the knee or beyond.
param knee {(s, k) in PIPES_IN, t in STEPS, side in {-1, 1}} := (sqrt(2) - 1) * max(0, -x_from[s, k, t, side]);
check {(s, k, t, side, j) in TANGENTS}: touch[s, k, t, side, j] >= knee[s, k, t, side] - 1e-12;
check {(s, k, t, side) in CHORDS}: x_to[s, k, t, side] <= knee[s, k, t, side] + 1e-12;

param chord_slope {(s, k, t, side) in CHORDS} :=
    (x_to[s, k, t, side] * abs(x_to[s, k, t, side]) - x_from[s, k, t, side] * abs(x_from[s, k, t, side]))
    / (x_to[s, k, t, side] - x_from[s, k, t, side]);

subject to above_tangent {(s, k, t, side, j) in TANGENTS}:
    side * (pressure[s, from_node[k], t] / tilt[k] - pressure[s, to_node[k], t] * tilt[k])
    - 2 * touch[s, k, t, side, j] * side * pipe_flow[s, k, t] / sqrt(flow_constant[k])
    + touch[s, k, t, side, j] ^ 2
        * (pressure[s, from_node[k], t] / tilt[k] + pressure[s, to_node[k], t] * tilt[k]) >= 0;

subject to above_chord {(s, k, t, side) in CHORDS}:
    side * (pressure[s, from_node[k], t] / tilt[k] - pressure[s, to_node[k], t] * tilt[k])
    - chord_slope[s, k, t, side] * side * pipe_flow[s, k, t] / sqrt(flow_constant[k])
    + x_from[s, k, t, side] * (chord_slope[s, k, t, side] - abs(x_from[s, k, t, side]))
        * (pressure[s, from_node[k], t] / tilt[k] + pressure[s, to_node[k], t] * tilt[k]) >= 0;

# Asks what it costs to have side * x <= x_probed. If that is more than the known schedule, x_from can rise.
subject to probe {(s, k, t, side) in PROBES}:
    side * pipe_flow[s, k, t] / sqrt(flow_constant[k])
    - x_probed[s, k, t, side] * (pressure[s, from_node[k], t] / tilt[k] + pressure[s, to_node[k], t] * tilt[k]) <= 0;
