# The master problem (15)-(18): security-constrained unit commitment. The cost is the sum of all objectives.
# Numbers in brackets are the equations of Correa-Posada et al. (2017), doi:10.1007/s40565-017-0287-y.
# Ids are text: write output['U1', 5]. docs/editing.md explains edits, and the tags that begin with @.

include common.mod;

# ---- Sets and parameters ------------------------------------------------------------------------------------------

set BUSES;
set LINES;
set UNITS;
set ISLANDS;                                                      # the parts of the grid that AC lines join
set WATCHED dimen 2;                                              # the line limits found to bind  @(line, step)
set SECURED dimen 3;                                              # the same, after an outage  @(outage, line, step)
set CUTS;

param power_demand {BUSES, STEPS} default 0;                      # [MW]
param reserve_mw {STEPS} >= 0;
param island {BUSES};
param from_bus {LINES} symbolic;
param to_bus {LINES} symbolic;
param limit_mw {LINES} > 0;
param emergency_limit_mw {LINES} > 0;
param shift_factor {LINES, BUSES};                                # PTDF: a watched line's share of an injection
param shifter_flow {LINES};                                       # what the phase shifters alone drive  [MW]
param outage_factor {SECURED};                                    # LODF: a line's share of the lost flow

param unit_bus {UNITS} symbolic;
param min_mw {UNITS} >= 0;
param max_mw {u in UNITS} >= min_mw[u];
param max_reserve_mw {UNITS} >= 0;
param ramp_up_mw {UNITS} >= 0;
param ramp_down_mw {UNITS} >= 0;
param min_up_h {UNITS} integer, >= 0;
param min_down_h {UNITS} integer, >= 0;
param cost_per_mwh {UNITS};
param unit_cost {u in UNITS, STEPS} default cost_per_mwh[u];      # [$/MWh]
param no_load_cost_per_h {UNITS};
param startup_cost {UNITS} >= 0;                                  # of the coldest start  [$]
param shutdown_cost {UNITS} >= 0;                                 # [$]
param gas_ksm3_per_mwh {UNITS} >= 0;
param no_load_gas_ksm3_h {UNITS} >= 0;
param startup_gas_ksm3 {UNITS} >= 0;

param power_shed_per_mwh >= 0;
param reserve_shortfall_per_mwh >= 0;
param overload_per_mwh >= 0;
param cut_constant {CUTS};                                        # [$]
param cut_slope {CUTS, GAS_UNITS, STEPS};                         # the price of the unit's gas  [$ per kSm3/h]

param span {u in UNITS} := max_mw[u] - min_mw[u];                 # [MW]
param rise {u in UNITS} := min(ramp_up_mw[u], span[u]);           # in an hour
param fall {u in UNITS} := min(ramp_down_mw[u] * step_h, span[u]);  # in a step
param up_h {u in UNITS} := max(1, min_up_h[u]);

# ---- Variables, and the files that add terms to the rules below ---------------------------------------------------

var on {UNITS, HOURS} binary;                                     # commitment changes on the hour
var start {UNITS, HOURS} binary;                                  # the first hour on
var stop {UNITS, HOURS} binary;                                   # the first hour off
var output {UNITS, STEPS};                                        # [MW]
var above_min {UNITS, STEPS} >= 0;                                # [MW]
var reserve {u in UNITS, STEPS} >= 0, <= max_reserve_mw[u];       # @upper(max_reserve, MW)
var reserve_shortfall {STEPS} >= 0;                               # [MW]
var fuel {GAS_UNITS, STEPS};                                      # [kSm3/h]
var net_injection {BUSES, STEPS};                                 # into the AC lines  [MW]
var line_flow {(l, t) in WATCHED} >= -limit_mw[l], <= limit_mw[l];  # @limit(line_limit, MW)
var overload_forward {SECURED} >= 0;                              # [MW]
var overload_backward {SECURED} >= 0;                             # [MW]
var gas_cost;                                                     # the paper's beta  [$]  @apart

include method/pooling.mod;
include method/sparse_grid.mod;
include power/initial_state.mod;
include power/trajectories.mod;
include power/forced_outages.mod;
include power/start_and_stop_caps.mod;
include power/must_run.mod;
include power/given_commitment.mod;
include power/warm_starts.mod;
include power/curves.mod;
include power/renewables.mod;
include power/batteries.mod;
include power/reserve_products.mod;
include power/dc_lines.mod;
include power/gas_loads.mod;
include power/shedding.mod;
include power/response.mod;
include method/tightening.mod;

# ---- (15) The objective  [$] --------------------------------------------------------------------------------------

# The cost of a start or a stop is spread over the steps of its hour.
var unit_costs = sum {u in UNITS, t in STEPS} step_h * (
    unit_cost[u, t] * output[u, t] + no_load_cost_per_h[u] * on[u, hour[t]]
    + startup_cost[u] * start[u, hour[t]] + shutdown_cost[u] * stop[u, hour[t]]);

minimize power_base:                                              # @needed
    unit_costs + curve_costs - warm_start_savings + renewable_costs + battery_costs + dc_line_costs + shedding_costs
    + reserve_shortfall_per_mwh * sum {t in STEPS} step_h * reserve_shortfall[t] + reserve_product_costs;

minimize power_contingency:                                       # @needed
    overload_per_mwh * sum {(o, l, t) in SECURED} step_h * (overload_forward[o, l, t] + overload_backward[o, l, t]);

minimize gas_estimate: if card(CUTS) > 0 then gas_cost;           # @needed @steers

# ---- (16) With no outage: commitment, output and reserve  [MW] ----------------------------------------------------

subject to commitment_logic {u in UNITS, t in HOURS}:
    on[u, t] - on_before[u, t] - start[u, t] + stop[u, t] + tripped[u, t] = 0;

subject to minimum_up_time {u in UNITS, t in HOURS}:
    on[u, t] - sum {h in max(last_out[u, t] + 1, t - up_h[u] + 1)..t} start[u, h]
    >= if t <= held_on_h[u] and last_out[u, t] = 0 then 1;

subject to minimum_down_time {u in UNITS, t in HOURS}:
    on[u, t] + sum {h in max(1, t - down_h[u] + 1)..t} stop[u, h] + lately_tripped[u, t]
    <= if t <= held_off_h[u] then 0 else 1;

subject to unit_output {u in UNITS, t in STEPS}:
    output[u, t] - min_mw[u] * on[u, hour[t]] - above_min[u, t] - trajectory_output[u, t] = 0;

subject to capacity {u in UNITS, t in STEPS}:
    above_min[u, t] + reserve[u, t] - span[u] * on[u, hour[t]] + out_of_reach[u, t] <= 0;

subject to ramp_up {u in UNITS, t in STEPS: rise[u] < span[u] and (t > 1 or initial_mw_known[u] = 1)}:
    above_min[u, t] + reserve[u, t] - above_min_before[u, t] - allowed_rise[u, t] <= 0;  # @limit(ramp_up_limit, MW)

subject to ramp_down {u in UNITS, t in STEPS: fall[u] < span[u]}:  # @limit(ramp_down_limit, MW)
    above_min_before[u, t] - above_min[u, t] - allowed_fall[u, t] - forced_fall[u, t] <= 0;

subject to reserve_requirement {t in STEPS}:                      # @limit(reserve_requirement, MW)
    sum {u in UNITS} reserve[u, t] - reserve_in_products[t] + reserve_shortfall[t] >= reserve_mw[t];

# What the gas network must deliver, in (8). Start-up gas is burnt evenly over the first hour on.  [kSm3/h]
subject to fuel_use {u in GAS_UNITS, t in STEPS}:
    fuel[u, t] - gas_ksm3_per_mwh[u] * output[u, t] - no_load_gas_ksm3_h[u] * on[u, hour[t]]
    - startup_gas_ksm3[u] * start[u, hour[t]] - curve_fuel[u, t] = 0;

# ---- (16) With no outage: the DC power flow  [MW] -----------------------------------------------------------------

# Its dual is the price of power, times step_h.
subject to bus_balance {b in NODAL, t in STEPS}:                  # @needed
    sum {u in UNITS_AT[b]} output[u, t] + renewable_supply[b, t] + battery_supply[b, t] + dc_import[b, t]
    + shed[b, t] - spill[b, t] - gas_network_load[b, t] - net_injection[b, t] = power_demand[b, t];

subject to island_balance {i in ISLANDS, t in STEPS}:             # @needed
    sum {b in NODAL: island[b] = i} net_injection[b, t] - pool_load[i, t] = 0;

subject to power_flow {(l, t) in WATCHED}:                        # @needed
    (if by_kirchhoff = 1 then kirchhoff_flow[l, t] else sum {b in NODAL} shift_factor[l, b] * net_injection[b, t])
    - pool_flow[l, t] - line_flow[l, t] = -shifter_flow[l];

# ---- (17) When line o fails, line l takes a share of its flow  [MW] -----------------------------------------------

subject to outage_flow_limit {(o, l, t) in SECURED}:              # @needed  @limit(line_emergency_limit, MW)
    -emergency_limit_mw[l] <= line_flow[l, t] + outage_factor[o, l, t] * line_flow[o, t]
        - overload_forward[o, l, t] + overload_backward[o, l, t] <= emergency_limit_mw[l];

# ---- (18) The Benders cuts  [$] -----------------------------------------------------------------------------------

subject to benders_cut {c in CUTS}:                               # @needed
    gas_cost - sum {u in GAS_UNITS, t in STEPS} cut_slope[c, u, t] * fuel[u, t] - gas_load_costs[c] - response_in_cut[c]
    >= cut_constant[c];

# (22) is no row: the run stops when this problem's value is within --gap of the best schedule's cost.
