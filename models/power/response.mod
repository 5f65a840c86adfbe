# The grid after an outage that has a state of its own, and how the units respond. docs/security.md has the rules.
# The program lists only the states and steps in which the schedule will not do as it stands, and the limits that bind.

set GRID_STATES;                                                  # @(outage)
set RESPONDERS;                                                   # those whose units may move  @(outage)
set RESPONDING dimen 2;                                           # @(outage, step)
set PARTS dimen 3;                                                # the islands of each  @(outage, step, island)
set GUARDED dimen 3;                                              # @(outage, step, line)
set RESERVE_STEPS;                                                # all, if any state may respond  @(step)
set GAS_STRUCK;                                                   # the gas network fails too, or loses power  @(outage)

param outage_weight {GRID_STATES} >= 0;                           # its probability
param unit_share {RESPONDERS, STEPS, UNITS} default 1;            # what is left of its capacity
param renewable_share {RESPONDERS, STEPS, RENEWABLES} default 1;
param dc_share {RESPONDERS, STEPS, DC_LINES} default 1;
param island_after {RESPONDERS, STEPS, b in BUSES} default island[b];
param shift_factor_after {GUARDED, BUSES};
param shifter_flow_after {GUARDED};                               # [MW]
param limit_after {GUARDED} >= 0;                                 # what is left of the emergency limit  [MW]
param response_cut_slope {CUTS, FUELLED, STEPS} default 0;        # [$ per kSm3/h]
param redispatch_per_mwh >= 0;
param needless_move_cost >= 0;                                    # tiny  [$/MWh]

set BURNING := {(s, u) in FUELLED, t in STEPS: u in GAS_UNITS and (s, t) in RESPONDING and unit_share[s, t, u] > 0};
param idle_fuel_at_most {u in GAS_UNITS} := no_load_gas_ksm3_h[u] + curve_fuel_at_min[u] + startup_gas_ksm3[u];
set MAY_GO_OUT := {(s, u, t) in BURNING: idle_fuel_at_most[u] > 0 and s in GAS_STRUCK};
set STANDING_BY := setof {(p, u) in QUICK_OFFERS: u in GAS_UNITS} u;  # @(unit)
set CURVED := {(s, u, t) in BURNING: card(FUEL_PIECES_OF[u]) > 0};
param standby_fuel {u in STANDING_BY} := (no_load_gas_ksm3_h[u] + curve_fuel_at_min[u]  # at full output  [kSm3/MWh]
    + sum {k in FUEL_PIECES_OF[u]} fuel_piece_slope[u, k] * fuel_piece_mw[u, k]) / max(max_mw[u], 1e-9);

var deployable {UNITS, RESERVE_STEPS};                            # [MW]
var battery_deployable {BATTERIES, RESERVE_STEPS};                # [MW]
var battery_raised {RESPONDING, RAISING} >= 0;                    # [MW]
var raised_from_off {RESPONDING, STANDING_BY} >= 0;               # [MW]
var raised {RESPONDING, UNITS} >= 0;                              # [MW]
var lowered {RESPONDING, UNITS} >= 0;                             # [MW]
var curtailed_after {RESPONDING, RENEWABLES} >= 0;                # beyond the schedule  [MW]
var cut_forward {RESPONDING, DC_LINES} >= 0;                      # what a DC line no longer sends  [MW]
var cut_backward {RESPONDING, DC_LINES} >= 0;                     # [MW]
var shed_after {(s, t) in RESPONDING, b in NODAL}                 # [MW]
    >= 0, <= if card(BATTERIES_AT[b]) > 0 then Infinity else max(power_demand[b, t], 0) + dc_load[b];
var spill_after {RESPONDING, NODAL} >= 0;                         # [MW]
var injection_after {RESPONDING, NODAL};                          # [MW]
# Where the units respond, a line keeps its limit unless the phase shifters alone break it.  [MW]
var overload_after {(s, t, l) in GUARDED, {-1, 1}}
    >= 0, <= if s in RESPONDERS then max(0, abs(shifter_flow_after[s, t, l]) - limit_after[s, t, l]) else Infinity;
var fuel_change {FUELLED, STEPS};                                 # [kSm3/h]
var gone_out {MAY_GO_OUT} binary;                                 # 1 if it stops for want of fuel
var idle_fuel_saved {MAY_GO_OUT} >= 0;                            # [kSm3/h]
var piece_after {(s, u, t) in CURVED, 0..card(FUEL_PIECES_OF[u])} >= 0;  # piece 0 ends at min_mw  [MW]
var piece_after_used {(s, u, t) in CURVED, FUEL_PIECES_OF[u]} binary;

var held_reserve {u in UNITS, t in STEPS}                         # [MW]
    = reserve[u, t] + sum {p in UPWARD: (p, u) in QUICK_OFFERS} offline_reserve[p, u, t];
var output_after {(s, t) in RESPONDING, u in UNITS} = output[u, t] + raised[s, t, u] - lowered[s, t, u];
var idle_fuel {u in GAS_UNITS, t in STEPS}                        # what does not follow the output  [kSm3/h]
    = (no_load_gas_ksm3_h[u] + curve_fuel_at_min[u]) * on[u, hour[t]] + startup_gas_ksm3[u] * start[u, hour[t]];
var dc_import_lost {(s, t) in RESPONDING, b in NODAL}             # [MW]
    = sum {d in DC_LINES_TO[b]} ((1 - loss_share[d]) * cut_forward[s, t, d] - cut_backward[s, t, d]
        - (if dc_share[s, t, d] = 0 then loss_mw[d]))
    + sum {d in DC_LINES_FROM[b]} ((1 - loss_share[d]) * cut_backward[s, t, d] - cut_forward[s, t, d]);
var response_in_cut {c in CUTS}                                   # [$]
    = sum {(s, u) in FUELLED, t in STEPS} response_cut_slope[c, s, u, t] * fuel_change[s, u, t];

# A unit that has failed, in whole or in part, moves for nothing, as a failed well does.  [$]
minimize power_response:                                          # @needed
    sum {(s, t) in RESPONDING} outage_weight[s] * step_h * (
        redispatch_per_mwh * sum {u in UNITS: unit_share[s, t, u] = 1} (raised[s, t, u] + lowered[s, t, u])
        + power_shed_per_mwh * sum {b in NODAL} (shed_after[s, t, b] + spill_after[s, t, b]))
    + sum {(s, t, l) in GUARDED, side in {-1, 1}}
        outage_weight[s] * step_h * overload_per_mwh * overload_after[s, t, l, side];

include power/response_loads.mod;

# Of equally cheap responses, take the least, and leave the gas network alone.
minimize least_response:                                          # @steers
    if needless_move_cost > 0 then sum {(s, t) in RESPONDING} needless_move_cost * step_h * (
        sum {u in UNITS} (if u in GAS_UNITS then 2 else 1) * (raised[s, t, u] + lowered[s, t, u])
        + sum {e in RAISING} battery_raised[s, t, e]
        + sum {r in RENEWABLES} curtailed_after[s, t, r] / 2
        + sum {d in DC_LINES} (cut_forward[s, t, d] + cut_backward[s, t, d]));

# ---- The units, the renewables and the DC lines  [MW] -------------------------------------------------------------

subject to deployable_reserve {u in UNITS, t in RESERVE_STEPS}:   # @base @needed
    deployable[u, t] - held_reserve[u, t] = 0;

subject to rise_within_reserve {(s, t) in RESPONDING, u in UNITS}:
    raised[s, t, u] - deployable[u, t] <= 0;

# Where the gas network has failed, a gas unit may lack the fuel even for its minimum.
subject to least_output_after {(s, t) in RESPONDING, u in UNITS}:
    output_after[s, t, u] - (if s in GAS_STRUCK and u in GAS_UNITS then 0
        else if unit_share[s, t, u] = 1 then output[u, t] - above_min[u, t]
        else min(min_mw[u], unit_share[s, t, u] * available_mw[u, t]) * on[u, hour[t]]) >= 0;

subject to failed_unit {(s, t) in RESPONDING, u in UNITS: unit_share[s, t, u] < 1}:
    output_after[s, t, u] <= unit_share[s, t, u] * available_mw[u, t];

subject to renewable_after {(s, t) in RESPONDING, r in RENEWABLES}:
    min(renewable_min[r, t], renewable_share[s, t, r] * renewable_max[r, t])
    <= renewable_output[r, t] - curtailed_after[s, t, r] <= renewable_share[s, t, r] * renewable_max[r, t];

subject to forward_after {(s, t) in RESPONDING, d in DC_LINES}:
    0 <= sent_forward[d, t] - cut_forward[s, t, d] <= dc_share[s, t, d] * max_forward_mw[d];

subject to backward_after {(s, t) in RESPONDING, d in DC_LINES}:
    0 <= sent_backward[d, t] - cut_backward[s, t, d] <= dc_share[s, t, d] * max_backward_mw[d];

# ---- The reserve of batteries, and of units that are off  [MW] ----------------------------------------------------

subject to battery_deployable_reserve {e in BATTERIES, t in RESERVE_STEPS}:  # @base @needed
    battery_deployable[e, t] - sum {p in UPWARD: (p, e) in BATTERY_OFFERS} battery_reserve[p, e, t] = 0;

subject to battery_rise {(s, t) in RESPONDING, e in RAISING}:
    battery_raised[s, t, e] - battery_deployable[e, t] <= 0;

# What a battery gives in one step is gone in all that follow.  [MWh]
subject to battery_lasts {s in RESPONDERS, e in RAISING, t in STEPS: exists {(s, h) in RESPONDING} h <= t}:
    sum {(s, h) in RESPONDING: h <= t} step_h / discharge_efficiency[e] * battery_raised[s, h, e]
    - battery_level[e, t] <= -min_mwh[e];

# raised_from_off is raised while the unit is off, and 0 while it is on.
subject to from_off_if_off {(s, t) in RESPONDING, u in STANDING_BY}:
    raised[s, t, u] - raised_from_off[s, t, u] - max_mw[u] * on[u, hour[t]] <= 0;

subject to from_off_within_rise {(s, t) in RESPONDING, u in STANDING_BY}:
    raised_from_off[s, t, u] - raised[s, t, u] <= 0;

subject to from_off_only_if_off {(s, t) in RESPONDING, u in STANDING_BY}:
    raised_from_off[s, t, u] + max_mw[u] * on[u, hour[t]] <= max_mw[u];

# ---- The grid  [MW] -----------------------------------------------------------------------------------------------

# It is stated in changes, so that the dual of bus_balance stays the whole price of power.
subject to bus_balance_after {(s, t) in RESPONDING, b in NODAL}:  # @needed
    net_injection[b, t] + sum {u in UNITS_AT[b]} (raised[s, t, u] - lowered[s, t, u])
    + sum {e in RAISING: battery_bus[e] = b} battery_raised[s, t, e]
    - sum {r in RENEWABLES_AT[b]} curtailed_after[s, t, r] - dc_import_lost[s, t, b] - gas_load_change[s, t, b]
    + shed_after[s, t, b] - shed[b, t] - spill_after[s, t, b] + spill[b, t] - injection_after[s, t, b] = 0;

# Batteries keep their schedule, so their charging may have to be shed too.
subject to shed_limit_after {(s, t) in RESPONDING, b in NODAL: card(BATTERIES_AT[b]) > 0}:
    shed_after[s, t, b] - sum {e in BATTERIES_AT[b]} charge[e, t] <= max(power_demand[b, t], 0) + dc_load[b];

subject to island_balance_after {(s, t, i) in PARTS}:             # @needed
    sum {b in NODAL: island_after[s, t, b] = i} injection_after[s, t, b] = 0;

subject to flow_limit_after {(s, t, l) in GUARDED}:               # @needed  @limit(line_emergency_limit, MW)
    -limit_after[s, t, l] - shifter_flow_after[s, t, l]
    <= sum {b in NODAL} shift_factor_after[s, t, l, b]
        * (if s in RESPONDERS then injection_after[s, t, b] else net_injection[b, t])
    - sum {side in {-1, 1}} side * overload_after[s, t, l, side] <= limit_after[s, t, l] - shifter_flow_after[s, t, l];

# ---- The fuel follows the output  [kSm3/h] ------------------------------------------------------------------------

subject to fuel_after {(s, u) in FUELLED, t in STEPS: u in GAS_UNITS}:  # @needed
    fuel_change[s, u, t] + (if (s, t) in RESPONDING then fuel[u, t])
    - (if (s, u, t) in BURNING then gas_ksm3_per_mwh[u] * output_after[s, t, u] + idle_fuel[u, t]
        + (if u in STANDING_BY then standby_fuel[u] * raised_from_off[s, t, u])
        + sum {k in FUEL_PIECES_OF[u]} fuel_piece_slope[u, k] * piece_after[s, u, t, k])
    + (if (s, u, t) in MAY_GO_OUT then idle_fuel_saved[s, u, t]) = 0;

subject to out_gives_nothing {(s, u, t) in MAY_GO_OUT}:
    output_after[s, t, u] + max_mw[u] * gone_out[s, u, t] <= max_mw[u];

subject to saved_only_if_out {(s, u, t) in MAY_GO_OUT}:
    idle_fuel_saved[s, u, t] - idle_fuel_at_most[u] * gone_out[s, u, t] <= 0;

subject to saved_is_idle_fuel {(s, u, t) in MAY_GO_OUT}:
    idle_fuel_saved[s, u, t] - idle_fuel[u, t] <= 0;

# The pieces of a fuel curve fill in order, as in the base state.  [MW]
subject to pieces_after_add_up {(s, u, t) in CURVED}:
    sum {k in 0..card(FUEL_PIECES_OF[u])} piece_after[s, u, t, k] + (if u in STANDING_BY then raised_from_off[s, t, u])
    - above_min[u, t] - raised[s, t, u] + lowered[s, t, u] = min_mw[u];

subject to piece_after_waits {(s, u, t) in CURVED, k in 0..card(FUEL_PIECES_OF[u])}:
    piece_after[s, u, t, k] - (if k > 0 then fuel_piece_mw[u, k] * piece_after_used[s, u, t, k])
    <= if k = 0 then min_mw[u];

subject to piece_after_fills {(s, u, t) in CURVED, k in FUEL_PIECES_OF[u]}:
    piece_after[s, u, t, k - 1] - (if k = 1 then min_mw[u] else fuel_piece_mw[u, k - 1]) * piece_after_used[s, u, t, k]
    >= 0;
