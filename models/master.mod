# The master problem: security-constrained unit commitment.
# Numbers in brackets are the equations of Correa-Posada et al. (2017), doi:10.1007/s40565-017-0287-y.
#
# The cost is the sum of all objectives, so a "minimize" statement of your own adds a cost.
# Ids are text: write output['U1', 5] and shed['14', 5]. A parameter of your own takes its values from
# the case column of the same name. To add up a rate over time, multiply it by step_h.


# ---- Sets -------------------------------------------------------------------------------------------------------

param horizon integer, > 0;                                       # [h]
set HOURS := 1..horizon;
param steps_per_hour integer, > 0, default 1;
param step_h := 1 / steps_per_hour;                               # a step's length  [h]
param last_step := horizon * steps_per_hour;
set STEPS := 1..last_step;                                        # the same as HOURS, unless step_minutes is below 60
param hour {t in STEPS} := ceil(t / steps_per_hour);              # the one in which a step lies

set BUSES;
set LINES;
set DC_LINES;
set ISLANDS;                                                      # the parts of the grid that AC lines join
set UNITS;
set GAS_UNITS;                                                    # the units that burn gas
set RENEWABLES;
set BATTERIES;

set COST_PIECES dimen 2;                                          # (unit, piece of its cost curve)
set FUEL_PIECES dimen 2;                                          # (unit, piece of its fuel curve)
set STARTUP_STEPS dimen 2;                                        # (unit, hours before its first hour on)
set SHUTDOWN_STEPS dimen 2;                                       # (unit, hours after its last hour on)
set WARM_STARTS dimen 2;                                          # (unit, hours off after which a start is cheaper)

# These grow as the run goes on. They hold from the start whatever an edit uses.
set NODAL;                                                        # the buses with a balance of their own
set WATCHED dimen 2;                                              # (line, step)
set SECURED dimen 3;                                              # (line out, line at risk, step)
set CUTS;


# ---- Parameters -------------------------------------------------------------------------------------------------

param power_demand {BUSES, STEPS} default 0;                      # [MW]
param pool_demand {ISLANDS, STEPS} >= 0;                          # of the buses outside NODAL  [MW]
param reserve_mw {STEPS} >= 0;

param island {BUSES};
param from_bus {LINES} symbolic;
param to_bus {LINES} symbolic;
param limit_mw {LINES} > 0;
param emergency_limit_mw {LINES} > 0;
param shift_factor {LINES, BUSES};                                # PTDF: a watched line's share of an injection
param pool_shift_factor {LINES, STEPS};                           # its mean over the pool, weighted by demand
param shifter_flow {LINES};                                       # what the phase shifters alone drive  [MW]
param outage_factor {SECURED};                                    # LODF: a line's share of the lost flow

param dc_from_bus {DC_LINES} symbolic;
param dc_to_bus {DC_LINES} symbolic;
param min_forward_mw {DC_LINES} >= 0;
param max_forward_mw {DC_LINES} >= 0;
param max_backward_mw {DC_LINES} >= 0;
param loss_mw {DC_LINES} >= 0;
param loss_share {DC_LINES} >= 0, < 1;
param dc_cost_per_mwh {DC_LINES} >= 0;

param unit_bus {UNITS} symbolic;
param min_mw {UNITS} >= 0;
param max_mw {u in UNITS} >= min_mw[u];
param outlet_mw {UNITS} default Infinity;                         # more than its bus can use and export
param available_mw {u in UNITS, STEPS} >= 0, default max_mw[u];
param max_reserve_mw {UNITS} >= 0;
param cost_per_mwh {UNITS};
param unit_cost {u in UNITS, STEPS} default cost_per_mwh[u];      # [$/MWh]
param no_load_cost_per_h {UNITS};
param startup_cost {UNITS} >= 0;                                  # of the coldest start  [$]
param shutdown_cost {UNITS} >= 0;                                 # [$]
param warm_saving {WARM_STARTS} >= 0;                             # against the coldest start  [$]
param ramp_up_mw {UNITS} >= 0;
param ramp_down_mw {UNITS} >= 0;
param startup_max_mw {UNITS} >= 0;                                # below min_mw, the unit can never start
param shutdown_max_mw {UNITS} >= 0;                               # below min_mw, it can never stop
param min_up_h {UNITS} integer, >= 0;
param min_down_h {UNITS} integer, >= 0;
param initial_h {UNITS} integer;                                  # hours on if positive, hours off if negative
param initial_mw {UNITS} >= 0;
param initial_mw_known {UNITS} binary;                            # if not, step 1 may have any output
param initial_peak_mw {UNITS} >= 0;                               # output and reserve, in the hour before hour 1
param initial_startup_h {UNITS} integer, >= 0;                    # of a start-up trajectory that is under way
param initial_tripped {UNITS} binary;                             # 1 if it is off since a forced outage
param must_run {UNITS} binary;
param forced_outage {UNITS} binary;
param startup_step_mw {STARTUP_STEPS} >= 0;
param shutdown_step_mw {SHUTDOWN_STEPS} >= 0;

# A curve is its value at min_mw, then straight pieces that get steeper.
param curve_cost_at_min {UNITS};                                  # [$/h]
param cost_piece_from {COST_PIECES} >= 0;                         # [MW]
param cost_piece_mw {COST_PIECES} >= 0;
param cost_piece_slope {COST_PIECES};                             # [$/MWh]
param curve_fuel_at_min {UNITS};                                  # [kSm3/h]
param fuel_piece_mw {FUEL_PIECES} >= 0;
param fuel_piece_slope {FUEL_PIECES};                             # [kSm3/MWh]
param gas_ksm3_per_mwh {UNITS} >= 0;
param no_load_gas_ksm3_h {UNITS} >= 0;
param startup_gas_ksm3 {UNITS} >= 0;

param renewable_bus {RENEWABLES} symbolic;
param renewable_min {RENEWABLES, STEPS} >= 0;                     # [MW]
param renewable_max {RENEWABLES, STEPS} >= 0;                     # [MW]
param renewable_cost_per_mwh {RENEWABLES};
param renewable_cost {r in RENEWABLES, STEPS} default renewable_cost_per_mwh[r];
param curtailment_per_mwh {RENEWABLES} >= 0;

param battery_bus {BATTERIES} symbolic;
param min_mwh {BATTERIES} >= 0;
param max_mwh {BATTERIES} >= 0;
param initial_mwh {BATTERIES} >= 0;
param min_final_mwh {BATTERIES} >= 0;
param max_final_mwh {BATTERIES} >= 0;
param max_charge_mw {BATTERIES} >= 0;
param max_discharge_mw {BATTERIES} >= 0;
param charge_efficiency {BATTERIES} > 0, <= 1;
param discharge_efficiency {BATTERIES} > 0, <= 1;
param battery_cost_per_mwh {BATTERIES} >= 0;

param power_shed_per_mwh >= 0;
param reserve_shortfall_per_mwh >= 0;
param overload_per_mwh >= 0;

param cut_constant {CUTS};                                        # [$]
param cut_slope {CUTS, GAS_UNITS, STEPS};                         # the price of the unit's gas  [$ per kSm3/h]

# Derived from the above.
set UNITS_AT {b in NODAL} := {u in UNITS: unit_bus[u] = b};
set RENEWABLES_AT {b in NODAL} := {r in RENEWABLES: renewable_bus[r] = b};
set BATTERIES_AT {b in NODAL} := {e in BATTERIES: battery_bus[e] = b};
set DC_LINES_FROM {b in BUSES} := {d in DC_LINES: dc_from_bus[d] = b};
set DC_LINES_TO {b in BUSES} := {d in DC_LINES: dc_to_bus[d] = b};
set LOSSY_TWO_WAY := {d in DC_LINES: min(loss_share[d], max_forward_mw[d], max_backward_mw[d]) > 0};
set COST_PIECES_OF {u in UNITS} := {k in 1..card(COST_PIECES): (u, k) in COST_PIECES};
set FUEL_PIECES_OF {u in UNITS} := {k in 1..card(FUEL_PIECES): (u, k) in FUEL_PIECES};
set WARM_HOURS_OF {u in UNITS} := setof {(u, h) in WARM_STARTS} h;

param opens {t in STEPS} := if (t - 1) mod steps_per_hour = 0 then 1 else 0;  # 1 for the first step of an hour
param was_on {u in UNITS} := if initial_h[u] > 0 then 1 else 0;
param startup_h {u in UNITS} := sum {(u, h) in STARTUP_STEPS} 1;
param shutdown_h {u in UNITS} := sum {(u, h) in SHUTDOWN_STEPS} 1;
param up_h {u in UNITS} := max(1, min_up_h[u]);
param down_h {u in UNITS} := max(1, min_down_h[u], startup_h[u] + shutdown_h[u]);
param switched_at {u in UNITS} := 1 - abs(initial_h[u]);          # the hour of the last start or stop before hour 1
param earliest_start {u in UNITS} := startup_h[u] - initial_startup_h[u] + 1;
param back_at {u in UNITS} := if initial_tripped[u] = 1 then max(earliest_start[u], switched_at[u] + down_h[u]) else 1;

# Measured above min_mw.  [MW]
param span {u in UNITS} := max_mw[u] - min_mw[u];
param start_span {u in UNITS} := min(startup_max_mw[u], max_mw[u]) - min_mw[u];
param stop_span {u in UNITS} := min(shutdown_max_mw[u], max_mw[u]) - min_mw[u];
param initial_span {u in UNITS} := was_on[u] * (initial_mw[u] - min_mw[u]);
param rise {u in UNITS} := min(ramp_up_mw[u], span[u]);           # in an hour
param step_rise {u in UNITS} := min(ramp_up_mw[u] * step_h, span[u]);
param fall {u in UNITS} := min(ramp_down_mw[u] * step_h, span[u]);  # in a step

# The hours in which a forced outage keeps a unit off, and the steps in which it may bring it down faster than its ramp.
set OUT_HOURS_OF {u in UNITS} := setof {t in 1..last_step * forced_outage[u]:
    available_mw[u, t] < min_mw[u] or available_mw[u, t] = 0} hour[t];
set DERATED_STEPS_OF {u in UNITS} := {t in 1..last_step * forced_outage[u]: hour[t] not in OUT_HOURS_OF[u]
    and available_mw[u, t] + fall[u] < (if t = 1 then initial_mw[u] else available_mw[u, t - 1])};
param last_out {u in UNITS, t in HOURS} :=                        # the latest such hour off, or 0
    if t in OUT_HOURS_OF[u] then t else if t > 1 then last_out[u, t - 1];


# ---- Variables --------------------------------------------------------------------------------------------------

# Commitment changes on the hour. All else follows the steps.
var on {UNITS, HOURS} binary;
var start {UNITS, HOURS} binary;                                  # the first hour on
var stop {UNITS, HOURS} binary;                                   # the first hour off
var trip {u in UNITS, OUT_HOURS_OF[u]} >= 0;                      # the same, in place of stop, in a forced outage
var derated {u in UNITS, DERATED_STEPS_OF[u]} binary;             # 1 if the availability overrides the ramp
var output {UNITS, STEPS};                                        # [MW]
var above_min {UNITS, STEPS} >= 0;                                # [MW]
var reserve {u in UNITS, STEPS} >= 0, <= max_reserve_mw[u];       # [MW]
var reserve_shortfall {STEPS} >= 0;                               # [MW]
var fuel {GAS_UNITS, STEPS};                                      # [kSm3/h]

var cost_piece {COST_PIECES, STEPS} >= 0;                         # [MW]
var fuel_piece {(u, k) in FUEL_PIECES, STEPS} >= 0, <= fuel_piece_mw[u, k];
var fuel_piece_full {FUEL_PIECES, STEPS} binary;
var warm_start {WARM_STARTS, HOURS} >= 0;                         # 1 for a start after just so many hours off

var renewable_output {r in RENEWABLES, t in STEPS} >= renewable_min[r, t], <= renewable_max[r, t];
var charge {BATTERIES, STEPS} >= 0;                               # [MW]
var discharge {BATTERIES, STEPS} >= 0;                            # [MW]
var charging {BATTERIES, STEPS} binary;
var battery_level {e in BATTERIES, t in STEPS}                    # [MWh]
    >= (if t = last_step then max(min_mwh[e], min_final_mwh[e]) else min_mwh[e]), <= max_mwh[e];

var sent_forward {d in DC_LINES, STEPS} >= min_forward_mw[d], <= max_forward_mw[d];
var sent_backward {d in DC_LINES, STEPS} >= 0, <= max_backward_mw[d];
var sending_forward {LOSSY_TWO_WAY, STEPS} binary;

var shed {b in BUSES, t in STEPS} >= 0, <= max(power_demand[b, t], 0)
    + sum {d in DC_LINES_FROM[b]} min_forward_mw[d] + sum {d in DC_LINES_TO[b]} loss_mw[d];
var spill {BUSES, STEPS} >= 0;                                    # [MW]
var total_shed {STEPS};                                           # [MW]
var total_spill {STEPS};                                          # [MW]
var net_injection {BUSES, STEPS};                                 # into the AC lines  [MW]
var pool_load {i in ISLANDS, t in STEPS} >= 0, <= pool_demand[i, t];
var line_flow {(l, t) in WATCHED} >= -limit_mw[l], <= limit_mw[l];
var overload_forward {SECURED} >= 0;                              # [MW]
var overload_backward {SECURED} >= 0;                             # [MW]

var gas_cost;                                                     # the paper's beta  [$]


# ---- Objectives: (15) -------------------------------------------------------------------------------------------

# The cost of a start or a stop is spread over the steps of its hour.
minimize power_base:
    sum {u in UNITS, t in STEPS} step_h * (
        unit_cost[u, t] * output[u, t] + (no_load_cost_per_h[u] + curve_cost_at_min[u]) * on[u, hour[t]]
        + startup_cost[u] * start[u, hour[t]] + shutdown_cost[u] * stop[u, hour[t]])
    + sum {(u, k) in COST_PIECES, t in STEPS} step_h * cost_piece_slope[u, k] * cost_piece[u, k, t]
    - sum {(u, h) in WARM_STARTS, t in HOURS: t - h >= 1 or (t - h = switched_at[u] and was_on[u] = 0)}
        warm_saving[u, h] * warm_start[u, h, t]
    + sum {r in RENEWABLES, t in STEPS} step_h * (
        renewable_cost[r, t] * renewable_output[r, t]
        + curtailment_per_mwh[r] * (renewable_max[r, t] - renewable_output[r, t]))
    + sum {e in BATTERIES, t in STEPS} step_h * battery_cost_per_mwh[e] * discharge[e, t]
    + sum {d in DC_LINES, t in STEPS} step_h * dc_cost_per_mwh[d] * (sent_forward[d, t] + sent_backward[d, t])
    + power_shed_per_mwh * sum {t in STEPS} step_h * (total_shed[t] + total_spill[t])
    + reserve_shortfall_per_mwh * sum {t in STEPS} step_h * reserve_shortfall[t];

minimize power_contingency:
    overload_per_mwh * sum {(o, l, t) in SECURED} step_h * (overload_forward[o, l, t] + overload_backward[o, l, t]);

minimize gas_estimate:
    if card(CUTS) > 0 then gas_cost;


# ---- Commitment: (16) -------------------------------------------------------------------------------------------

subject to commitment_logic {u in UNITS, t in HOURS}:
    on[u, t] - (if t > 1 then on[u, t - 1]) - start[u, t] + stop[u, t] + (if t in OUT_HOURS_OF[u] then trip[u, t])
    = if t = 1 then was_on[u];

# A unit is on if it started in the last up_h hours, before hour 1 or since, and has had no outage meanwhile.
subject to minimum_up_time {u in UNITS, t in HOURS}:
    on[u, t] - sum {h in max(last_out[u, t] + 1, t - up_h[u] + 1)..t} start[u, h]
    >= if was_on[u] = 1 and t - switched_at[u] < up_h[u] and last_out[u, t] = 0 then 1;

subject to minimum_down_time {u in UNITS, t in HOURS}:
    on[u, t] + sum {h in max(1, t - down_h[u] + 1)..t} stop[u, h]
    + sum {h in OUT_HOURS_OF[u]: t - down_h[u] < h and h <= t} trip[u, h]
    <= if was_on[u] = 0 and t - switched_at[u] < down_h[u] then 0 else 1;

# After an outage, a must-run unit comes back as soon as its minimum down time and its trajectory allow.
subject to must_stay_on {u in UNITS, t in HOURS:
        must_run[u] = 1 and t >= back_at[u] and (last_out[u, t] = 0 or t > last_out[u, t] + startup_h[u])}:
    on[u, t] + sum {h in OUT_HOURS_OF[u]: t - down_h[u] < h and h <= t} trip[u, h] = 1;

subject to out_of_service {u in UNITS, t in OUT_HOURS_OF[u]}:
    on[u, t] + start[u, t] + stop[u, t] = 0;

subject to first_hour_stop {u in UNITS: initial_span[u] > stop_span[u] or initial_peak_mw[u] > shutdown_max_mw[u]}:
    stop[u, 1] = 0;

# A cap below min_mw rules out every start, or every stop.
subject to never_starts {u in UNITS, t in HOURS: start_span[u] < 0}:
    start[u, t] = 0;

subject to never_stops {u in UNITS, t in HOURS: stop_span[u] < 0}:
    stop[u, t] = 0;

# A start-up trajectory cannot begin before hour 1, and one that has begun runs to its end.
subject to time_to_start {u in UNITS, t in HOURS: t <= startup_h[u]}:
    start[u, t] = if t = earliest_start[u] then 1;

# A warm start pairs one start with one earlier stop (Knueven, Ostrowski and Watson).
subject to warm_start_needs_start {u in UNITS, t in HOURS: card(WARM_HOURS_OF[u]) > 0}:
    sum {h in WARM_HOURS_OF[u]: t - h >= 1 or (t - h = switched_at[u] and was_on[u] = 0)} warm_start[u, h, t]
    - start[u, t] <= 0;

subject to warm_start_needs_stop {u in UNITS, t in HOURS: card(WARM_HOURS_OF[u]) > 0}:
    sum {h in WARM_HOURS_OF[u]: t + h <= horizon} warm_start[u, h, t + h] - stop[u, t]
    - (if t in OUT_HOURS_OF[u] then trip[u, t]) <= 0;

subject to one_first_warm_start {u in UNITS: card(WARM_HOURS_OF[u]) > 0 and was_on[u] = 0}:
    sum {h in WARM_HOURS_OF[u]: switched_at[u] + h in HOURS} warm_start[u, h, switched_at[u] + h] <= 1;


# ---- Output: (16)  [MW] -----------------------------------------------------------------------------------------

# Output is the minimum, what lies above it, and the trajectories before a start and after a stop.
subject to unit_output {u in UNITS, t in STEPS}:
    output[u, t] - min_mw[u] * on[u, hour[t]] - above_min[u, t]
    - sum {h in 1..startup_h[u]: hour[t] + h <= horizon} startup_step_mw[u, h] * start[u, hour[t] + h]
    - sum {h in 1..shutdown_h[u]: hour[t] - h >= 0} shutdown_step_mw[u, h] * stop[u, hour[t] - h + 1]
    = if was_on[u] = 0 and initial_tripped[u] = 0 and hour[t] - switched_at[u] < shutdown_h[u]
        then shutdown_step_mw[u, hour[t] - switched_at[u] + 1];

# Output and reserve fit under the maximum, less what a recent start or a coming stop puts out of reach.
subject to capacity {u in UNITS, t in STEPS}:
    above_min[u, t] + reserve[u, t] - span[u] * on[u, hour[t]]
    + sum {h in 0..min(hour[t] - 1 - last_out[u, hour[t]], opens[t] * max(0, up_h[u] - 2)):
        start_span[u] + h * rise[u] < span[u]} (span[u] - start_span[u] - h * rise[u]) * start[u, hour[t] - h]
    + (if hour[t] < horizon then
        (if up_h[u] > 1 then span[u] - stop_span[u] else max(0, start_span[u] - stop_span[u])) * stop[u, hour[t] + 1])
    <= 0;

# A unit that may run for a single hour can meet both caps at once, so it needs a second row.
subject to capacity_before_stop {u in UNITS, t in STEPS: hour[t] < horizon and up_h[u] = 1 and stop_span[u] < span[u]}:
    above_min[u, t] + reserve[u, t] - span[u] * on[u, hour[t]]
    + (span[u] - stop_span[u]) * stop[u, hour[t] + 1] + max(0, stop_span[u] - start_span[u]) * start[u, hour[t]] <= 0;

# Output and reserve are within an hour's ramp of where the step begins.
subject to ramp_up {u in UNITS, t in STEPS: rise[u] < span[u] and (t > 1 or initial_mw_known[u] = 1)}:
    above_min[u, t] + reserve[u, t] - (if t > 1 then above_min[u, t - 1])
    - rise[u] * (on[u, hour[t]] - start[u, hour[t]]) - start_span[u] * start[u, hour[t]]
    <= if t = 1 then initial_span[u];

# In a step shorter than an hour, output rises by that step's share of the ramp.
subject to step_ramp_up {u in UNITS, t in STEPS:
        step_h < 1 and step_rise[u] < span[u] and (t > 1 or initial_mw_known[u] = 1)}:
    above_min[u, t] - (if t > 1 then above_min[u, t - 1])
    - step_rise[u] * (on[u, hour[t]] - opens[t] * start[u, hour[t]]) - start_span[u] * opens[t] * start[u, hour[t]]
    <= if t = 1 then initial_span[u];

subject to ramp_down {u in UNITS, t in STEPS: fall[u] < span[u]}:
    (if t > 1 then above_min[u, t - 1]) - above_min[u, t]
    - fall[u] * (on[u, hour[t]] - opens[t] * start[u, hour[t]]) - stop_span[u] * opens[t] * stop[u, hour[t]]
    - (if hour[t] in OUT_HOURS_OF[u] then span[u] * opens[t] * trip[u, hour[t]])
    - (if t in DERATED_STEPS_OF[u] then span[u] * derated[u, t])
    <= if t = 1 then -initial_span[u];

# A derating overrides the ramp only down to what is still available.
subject to derated_output {u in UNITS, t in DERATED_STEPS_OF[u]}:
    above_min[u, t] - (available_mw[u, t] - min_mw[u]) * derated[u, t] >= 0;

subject to derated_while_on {u in UNITS, t in DERATED_STEPS_OF[u]}:
    derated[u, t] - on[u, hour[t]] <= 0;

subject to availability_limit {u in UNITS, t in STEPS: available_mw[u, t] < max_mw[u]}:
    output[u, t] + reserve[u, t] <= available_mw[u, t];

subject to reserve_requirement {t in STEPS}:
    sum {u in UNITS} reserve[u, t] + reserve_shortfall[t] >= reserve_mw[t];

# The next two follow from the other rows, but stated in the binaries they tighten the relaxation. They are left out
# when an edit changes or removes a statement of this file.
subject to enough_outlet {u in UNITS, t in STEPS: outlet_mw[u] < max_mw[u] and startup_h[u] + shutdown_h[u] = 0}:
    output[u, t] - outlet_mw[u] * on[u, hour[t]] - spill[unit_bus[u], t] <= 0;

subject to enough_capacity {t in STEPS}:
    sum {u in UNITS} (
        if startup_h[u] + shutdown_h[u] > 0 then output[u, t] + reserve[u, t]
        else available_mw[u, t] * on[u, hour[t]]
            - max(0, available_mw[u, t] - min_mw[u] - start_span[u]) * start[u, hour[t]]
            - (if hour[t] < horizon and up_h[u] > 1 then
                max(0, available_mw[u, t] - min_mw[u] - stop_span[u]) * stop[u, hour[t] + 1]))
    + sum {e in BATTERIES} discharge[e, t] + total_shed[t] + reserve_shortfall[t]
    >= reserve_mw[t] + sum {b in BUSES} power_demand[b, t] - sum {r in RENEWABLES} renewable_max[r, t];


# ---- Cost and fuel curves ---------------------------------------------------------------------------------------

subject to cost_pieces_add_up {u in UNITS, t in STEPS: card(COST_PIECES_OF[u]) > 0}:
    sum {k in COST_PIECES_OF[u]} cost_piece[u, k, t] - above_min[u, t] = 0;

# The part of a piece above the start-up cap is out of reach in the first hour on, and likewise in the last.
subject to cost_piece_width {(u, k) in COST_PIECES, t in STEPS}:
    cost_piece[u, k, t] - cost_piece_mw[u, k] * on[u, hour[t]]
    + (cost_piece_mw[u, k] - max(0, min(cost_piece_mw[u, k], startup_max_mw[u] - cost_piece_from[u, k])))
        * start[u, hour[t]]
    + (if hour[t] < horizon and up_h[u] > 1 then
        (cost_piece_mw[u, k] - max(0, min(cost_piece_mw[u, k], shutdown_max_mw[u] - cost_piece_from[u, k])))
        * stop[u, hour[t] + 1])
    <= 0;

subject to fuel_pieces_add_up {u in UNITS, t in STEPS: card(FUEL_PIECES_OF[u]) > 0}:
    sum {k in FUEL_PIECES_OF[u]} fuel_piece[u, k, t] - above_min[u, t] = 0;

# Fuel pieces fill in order. Costs do so unaided, but a network with gas to spare would pay to waste it.
subject to fuel_piece_fills {(u, k) in FUEL_PIECES, t in STEPS: k < card(FUEL_PIECES_OF[u])}:
    fuel_piece[u, k, t] - fuel_piece_mw[u, k] * fuel_piece_full[u, k, t] >= 0;

subject to fuel_piece_waits {(u, k) in FUEL_PIECES, t in STEPS}:
    fuel_piece[u, k, t] - fuel_piece_mw[u, k] * (if k = 1 then on[u, hour[t]] else fuel_piece_full[u, k - 1, t]) <= 0;

# What the gas network must deliver. Start-up gas is burnt evenly over the first hour on.  [kSm3/h]
subject to fuel_use {u in GAS_UNITS, t in STEPS}:
    fuel[u, t] - gas_ksm3_per_mwh[u] * output[u, t] - (no_load_gas_ksm3_h[u] + curve_fuel_at_min[u]) * on[u, hour[t]]
    - startup_gas_ksm3[u] * start[u, hour[t]]
    - sum {k in FUEL_PIECES_OF[u]} fuel_piece_slope[u, k] * fuel_piece[u, k, t] = 0;


# ---- Batteries --------------------------------------------------------------------------------------------------

subject to battery_balance {e in BATTERIES, t in STEPS}:
    battery_level[e, t] - (if t > 1 then battery_level[e, t - 1])
    - step_h * charge_efficiency[e] * charge[e, t] + step_h * discharge[e, t] / discharge_efficiency[e]
    = if t = 1 then initial_mwh[e];

subject to highest_final_level {e in BATTERIES: max_final_mwh[e] < max_mwh[e]}:
    battery_level[e, last_step] <= max_final_mwh[e];

subject to charge_only {e in BATTERIES, t in STEPS}:
    charge[e, t] - min(max_charge_mw[e], max_mwh[e] / step_h / charge_efficiency[e]) * charging[e, t] <= 0;

subject to discharge_only {e in BATTERIES, t in STEPS}:
    discharge[e, t] + min(max_discharge_mw[e], max_mwh[e] / step_h) * charging[e, t]
    <= min(max_discharge_mw[e], max_mwh[e] / step_h);


# ---- DC lines  [MW] ---------------------------------------------------------------------------------------------

# A line with losses sends one way at a time, or it could burn a surplus.
subject to forward_only {d in LOSSY_TWO_WAY, t in STEPS}:
    sent_forward[d, t] - max_forward_mw[d] * sending_forward[d, t] <= 0;

subject to backward_only {d in LOSSY_TWO_WAY, t in STEPS}:
    sent_backward[d, t] + max_backward_mw[d] * sending_forward[d, t] <= max_backward_mw[d];


# ---- The grid: (16) and (17)  [MW] ------------------------------------------------------------------------------

# Its dual is the price of power, times step_h.
subject to bus_balance {b in NODAL, t in STEPS}:
    sum {u in UNITS_AT[b]} output[u, t] + sum {r in RENEWABLES_AT[b]} renewable_output[r, t]
    + sum {e in BATTERIES_AT[b]} (discharge[e, t] - charge[e, t]) + shed[b, t] - spill[b, t]
    + sum {d in DC_LINES_TO[b]} ((1 - loss_share[d]) * sent_forward[d, t] - sent_backward[d, t])
    + sum {d in DC_LINES_FROM[b]} ((1 - loss_share[d]) * sent_backward[d, t] - sent_forward[d, t])
    - net_injection[b, t]
    = power_demand[b, t] + sum {d in DC_LINES_TO[b]} loss_mw[d];

# In a large grid, an island's buses that only draw power are pooled as one load. A bus leaves the pool for NODAL when
# its price calls for shedding or spilling there.
subject to island_balance {i in ISLANDS, t in STEPS}:
    sum {b in NODAL: island[b] = i} net_injection[b, t] - pool_load[i, t] = 0;

subject to shed_adds_up {t in STEPS}:
    total_shed[t] - sum {b in NODAL} shed[b, t] + sum {i in ISLANDS} pool_load[i, t]
    = sum {i in ISLANDS} pool_demand[i, t];

subject to spill_adds_up {t in STEPS}:
    total_spill[t] - sum {b in NODAL} spill[b, t] = 0;

# (2) The DC power flow.
subject to power_flow {(l, t) in WATCHED}:
    sum {b in NODAL} shift_factor[l, b] * net_injection[b, t]
    - pool_shift_factor[l, t] * pool_load[island[from_bus[l]], t] - line_flow[l, t]
    = -shifter_flow[l];

# (17) When line o fails, line l takes a share of its flow.
subject to outage_flow_limit {(o, l, t) in SECURED}:
    -emergency_limit_mw[l]
    <= line_flow[l, t] + outage_factor[o, l, t] * line_flow[o, t]
        - overload_forward[o, l, t] + overload_backward[o, l, t]
    <= emergency_limit_mw[l];


# ---- Benders cuts: (18)  [$] ------------------------------------------------------------------------------------

subject to benders_cut {c in CUTS}:
    gas_cost - sum {u in GAS_UNITS, t in STEPS} cut_slope[c, u, t] * fuel[u, t] >= cut_constant[c];
