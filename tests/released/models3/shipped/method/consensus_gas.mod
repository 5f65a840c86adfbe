# One gas state as a block of the consensus method. It is solved with subproblem.mod.
# The program weighs the squares of curved_step and of apart, and leaves them and this file's objective
# out of reported costs. docs/method.md has the equations.  @all steers


# ---- The step along a plane -------------------------------------------------------------------------------------

param anchor_flow_per_bar {PIPES_IN, STEPS};                      # where the plane touches  [kSm3/h per bar]

var curved_step {PIPES_IN, STEPS};                                # [kSm3/h]

subject to curved_flow_step {(s, k, t) in FLOWING}:
    pipe_flow[s, k, t] - anchor_flow_per_bar[s, k, t] * pressure[s, from_node[k], t]
    - anchor_flow_per_bar[s, k, t] * pressure[s, to_node[k], t] - curved_step[s, k, t] = 0;


# ---- This block's copy of what all states share -----------------------------------------------------------------

set SHARED dimen 3;                                               # (variable, element, step)
param agreed {SHARED};                                            # where the other blocks want it
param shared_price {SHARED};                                      # the multiplier  [$ for each unit]

var apart {SHARED};                                               # the copy, less the agreed value

minimize consensus_prices:                                        # @needed
    sum {(v, e, t) in SHARED} shared_price[v, e, t] * apart[v, e, t];

# The variables in this row are all that an outage takes over from the base state.
subject to shared_copy {(v, e, t) in SHARED}:                     # @needed
    (if v = 'fuel_burnt' then fuel_burnt[e, t]) + (if v = 'production' then production['base', e, t])
    + (if v = 'injection' then injection[e, t]) + (if v = 'withdrawal' then withdrawal[e, t])
    + (if v = 'backup' then backup['base', e, t]) + (if v = 'power_drawn' then power_drawn[e, t])
    + (if v = 'handover_linepack' and t in HANDOVERS then handover_linepack[e, t])
    + sum {(s, u) in FUELLED: u = e and v = 'extra_fuel ' & s} extra_fuel[s, u, t]
    - apart[v, e, t] = agreed[v, e, t];
