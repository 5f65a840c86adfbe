# Reserve that comes in products. A running unit's upward products are a part of its reserve, so they share its
# capacity and its ramp, and reserve_mw is met by the rest.  [MW]

set RESERVE_PRODUCTS;
set UPWARD;                                                       # the others are downward  @(product)
set COUNTED dimen 2;                                              # the first helps the second  @(product, product)
set UNIT_OFFERS dimen 2;                                          # @(product, unit)
set BATTERY_OFFERS dimen 2;                                       # @(product, battery)
set QUICK_OFFERS dimen 2;                                         # those that hold while off too  @(product, unit)

param product_required_mw {RESERVE_PRODUCTS, STEPS} >= 0;
param response_h {RESERVE_PRODUCTS} > 0;                          # the time to respond
param sustained_h {RESERVE_PRODUCTS} >= 0;                        # how long a battery must keep it up
param product_shortfall_per_mwh {RESERVE_PRODUCTS} >= 0;
param unit_offer_mw {UNIT_OFFERS} >= 0;
param unit_offer_per_mwh {UNIT_OFFERS} >= 0;
param battery_offer_mw {BATTERY_OFFERS} >= 0;
param battery_offer_per_mwh {BATTERY_OFFERS} >= 0;

set DOWNWARD := RESERVE_PRODUCTS diff UPWARD;                     # @(product)
set AS_FAST {p in RESERVE_PRODUCTS} :=                            # of its direction, and due no later  @(product)
    {q in RESERVE_PRODUCTS: response_h[q] <= response_h[p] and (if p in UPWARD then 1) = (if q in UPWARD then 1)};

var spinning_reserve {(p, u) in UNIT_OFFERS, STEPS} >= 0, <= unit_offer_mw[p, u];  # @upper(reserve_offer, MW)
var offline_reserve {(p, u) in QUICK_OFFERS, STEPS} >= 0, <= unit_offer_mw[p, u];  # @upper(reserve_offer, MW)
var battery_reserve {(p, e) in BATTERY_OFFERS, STEPS} >= 0, <= battery_offer_mw[p, e];  # @upper(reserve_offer, MW)
var product_shortfall {RESERVE_PRODUCTS, STEPS} >= 0;

var reserve_in_products {t in STEPS} = sum {(p, u) in UNIT_OFFERS: p in UPWARD} spinning_reserve[p, u, t];
var reserve_product_costs = sum {t in STEPS} step_h * (
    sum {(p, u) in UNIT_OFFERS} unit_offer_per_mwh[p, u] * spinning_reserve[p, u, t]
    + sum {(p, u) in QUICK_OFFERS} unit_offer_per_mwh[p, u] * offline_reserve[p, u, t]
    + sum {(p, e) in BATTERY_OFFERS} battery_offer_per_mwh[p, e] * battery_reserve[p, e, t]
    + sum {p in RESERVE_PRODUCTS} product_shortfall_per_mwh[p] * product_shortfall[p, t]);

# A product's price is the sum of the duals of the rows that it counts in, over step_h.
subject to product_requirement {p in RESERVE_PRODUCTS, t in STEPS}:  # @limit(product_requirement, MW)
    sum {(q, u) in UNIT_OFFERS: (q, p) in COUNTED} spinning_reserve[q, u, t]
    + sum {(q, u) in QUICK_OFFERS: (q, p) in COUNTED} offline_reserve[q, u, t]
    + sum {(q, e) in BATTERY_OFFERS: (q, p) in COUNTED} battery_reserve[q, e, t]
    + product_shortfall[p, t] >= product_required_mw[p, t];

# ---- Units that are on --------------------------------------------------------------------------------------------

set RISING := setof {(p, u) in UNIT_OFFERS: p in UPWARD} u;       # @(unit)
set FALLING := setof {(p, u) in UNIT_OFFERS: p in DOWNWARD} u;    # @(unit)
param reach_mw {(p, u) in UNIT_OFFERS} :=                         # how far it can move in time
    response_h[p] * min(span[u] / response_h[p], if p in UPWARD then ramp_up_mw[u] else ramp_down_mw[u]);

subject to room_above {u in RISING, t in STEPS}:
    sum {p in UPWARD: (p, u) in UNIT_OFFERS} spinning_reserve[p, u, t] - reserve[u, t] <= 0;

subject to room_below {u in FALLING, t in STEPS}:
    sum {p in DOWNWARD: (p, u) in UNIT_OFFERS} spinning_reserve[p, u, t] - above_min[u, t] <= 0;

subject to response_time {(p, u) in UNIT_OFFERS, t in STEPS: reach_mw[p, u] < span[u]}:
    # @limit(reserve_ramp_limit, MW)
    sum {q in AS_FAST[p]: (q, u) in UNIT_OFFERS} spinning_reserve[q, u, t] - reach_mw[p, u] * on[u, hour[t]] <= 0;

# ---- Units that are off -------------------------------------------------------------------------------------------

# A unit that can start comes up to its minimum, and ramps from there. Its minimum down time must end within the hour.
param offline_mw {(p, u) in QUICK_OFFERS, t in STEPS} :=
    if hour[t] >= held_off_h[u] and hour[t] not in OUT_HOURS_OF[u]
        and min(available_mw[u, t], startup_max_mw[u]) >= min_mw[u]
    then min(min_mw[u] + reach_mw[p, u], available_mw[u, t], startup_max_mw[u], max_reserve_mw[u]);

subject to offline_limit {(p, u) in QUICK_OFFERS, t in STEPS}:
    sum {q in AS_FAST[p]: (q, u) in QUICK_OFFERS} offline_reserve[q, u, t]
    + offline_mw[p, u, t] * on[u, hour[t]]
    + sum {h in max(1, hour[t] - down_h[u] + 2)..hour[t]} offline_mw[p, u, t] * (stop[u, h] + tripped[u, h])
    <= offline_mw[p, u, t];

# ---- Batteries, which may also stop charging, or discharging ------------------------------------------------------

set RAISING := setof {(p, e) in BATTERY_OFFERS: p in UPWARD} e;   # @(battery)
set LOWERING := setof {(p, e) in BATTERY_OFFERS: p in DOWNWARD} e;  # @(battery)

subject to battery_room_above {e in RAISING, t in STEPS: max_discharge_mw[e] < Infinity}:
    sum {p in UPWARD: (p, e) in BATTERY_OFFERS} battery_reserve[p, e, t] + discharge[e, t] - charge[e, t]
    <= max_discharge_mw[e];

subject to battery_room_below {e in LOWERING, t in STEPS: max_charge_mw[e] < Infinity}:
    sum {p in DOWNWARD: (p, e) in BATTERY_OFFERS} battery_reserve[p, e, t] + charge[e, t] - discharge[e, t]
    <= max_charge_mw[e];

subject to battery_energy_above {e in RAISING, t in STEPS}:       # [MWh]
    sum {p in UPWARD: (p, e) in BATTERY_OFFERS}
        max(sustained_h[p], step_h) / discharge_efficiency[e] * battery_reserve[p, e, t]
    - battery_level[e, t] <= -min_mwh[e];

subject to battery_energy_below {e in LOWERING, t in STEPS}:      # [MWh]
    sum {p in DOWNWARD: (p, e) in BATTERY_OFFERS}
        max(sustained_h[p], step_h) * charge_efficiency[e] * battery_reserve[p, e, t]
    + battery_level[e, t] <= max_mwh[e];
