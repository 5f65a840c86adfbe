# DC lines, whose flow is chosen.  [MW]

set DC_LINES;
param dc_from_bus {DC_LINES} symbolic;
param dc_to_bus {DC_LINES} symbolic;
param min_forward_mw {DC_LINES} >= 0;
param max_forward_mw {DC_LINES} >= 0;
param max_backward_mw {DC_LINES} >= 0;
param loss_mw {DC_LINES} >= 0;
param loss_share {DC_LINES} >= 0, < 1;
param dc_cost_per_mwh {DC_LINES} >= 0;

set DC_LINES_FROM {b in BUSES} := {d in DC_LINES: dc_from_bus[d] = b};
set DC_LINES_TO {b in BUSES} := {d in DC_LINES: dc_to_bus[d] = b};
set LOSSY_TWO_WAY := {d in DC_LINES: min(loss_share[d], max_forward_mw[d], max_backward_mw[d]) > 0};
param dc_load {b in BUSES}                                        # what the lines draw in any case
    := sum {d in DC_LINES_FROM[b]} min_forward_mw[d] + sum {d in DC_LINES_TO[b]} loss_mw[d];

var sent_forward {d in DC_LINES, STEPS} >= min_forward_mw[d], <= max_forward_mw[d];  # @upper(dc_line_limit, MW)
var sent_backward {d in DC_LINES, STEPS} >= 0, <= max_backward_mw[d];  # @upper(dc_line_limit, MW)
var sending_forward {LOSSY_TWO_WAY, STEPS} binary;

var dc_import {b in BUSES, t in STEPS}
    = sum {d in DC_LINES_TO[b]} ((1 - loss_share[d]) * sent_forward[d, t] - sent_backward[d, t] - loss_mw[d])
    + sum {d in DC_LINES_FROM[b]} ((1 - loss_share[d]) * sent_backward[d, t] - sent_forward[d, t]);
var dc_line_costs
    = sum {d in DC_LINES, t in STEPS} step_h * dc_cost_per_mwh[d] * (sent_forward[d, t] + sent_backward[d, t]);

# A line with losses sends one way at a time, or it could burn a surplus.
subject to forward_only {d in LOSSY_TWO_WAY, t in STEPS}:
    sent_forward[d, t] - max_forward_mw[d] * sending_forward[d, t] <= 0;

subject to backward_only {d in LOSSY_TWO_WAY, t in STEPS}:
    sent_backward[d, t] + max_backward_mw[d] * sending_forward[d, t] <= max_backward_mw[d];

# Nor may a circle of lines burn it. The buses get ranks, and what a line sends beyond its minimum goes from a lower
# rank to a higher one.
set CIRCLE_STEPS;                                                 # those in which one was found  @(step)
set CIRCLE_LINES;                                                 # those that could carry one  @(dc_line)
set CIRCLE_BUSES := setof {d in CIRCLE_LINES} dc_from_bus[d] union setof {d in CIRCLE_LINES} dc_to_bus[d];  # @(bus)

var bus_rank {CIRCLE_BUSES, CIRCLE_STEPS} >= 1, <= card(CIRCLE_BUSES);
var ranked_forward {d in CIRCLE_LINES diff LOSSY_TWO_WAY, CIRCLE_STEPS} binary;  # the others have sending_forward

subject to forward_by_rank {d in CIRCLE_LINES diff LOSSY_TWO_WAY, t in CIRCLE_STEPS}:
    sent_forward[d, t] - (max_forward_mw[d] - min_forward_mw[d]) * ranked_forward[d, t] <= min_forward_mw[d];

subject to backward_by_rank {d in CIRCLE_LINES diff LOSSY_TWO_WAY, t in CIRCLE_STEPS}:
    sent_backward[d, t] + max_backward_mw[d] * ranked_forward[d, t] <= max_backward_mw[d];

subject to no_circle {d in CIRCLE_LINES, t in CIRCLE_STEPS}:
    1 <= bus_rank[dc_from_bus[d], t] - bus_rank[dc_to_bus[d], t]
        + card(CIRCLE_BUSES) * (if d in LOSSY_TWO_WAY then sending_forward[d, t] else ranked_forward[d, t])
    <= card(CIRCLE_BUSES) - 1;
