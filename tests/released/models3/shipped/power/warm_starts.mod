# A start is cheaper after a short time off. A warm start pairs one start with one earlier stop (Knueven, Ostrowski
# and Watson).

set WARM_STARTS dimen 2;                                          # (unit, hours off after which a start is cheaper)
param warm_saving {WARM_STARTS} >= 0;                             # against the coldest start  [$]
set WARM_HOURS_OF {u in UNITS} := setof {(u, h) in WARM_STARTS} h;

var warm_start {WARM_STARTS, HOURS} >= 0;                         # 1 for a start after just so many hours off

var warm_start_savings
    = sum {(u, h) in WARM_STARTS, t in HOURS: t - h >= 1 or (t - h = switched_at[u] and was_on[u] = 0)}
        warm_saving[u, h] * warm_start[u, h, t];

subject to warm_start_needs_start {u in UNITS, t in HOURS: card(WARM_HOURS_OF[u]) > 0}:
    sum {h in WARM_HOURS_OF[u]: t - h >= 1 or (t - h = switched_at[u] and was_on[u] = 0)} warm_start[u, h, t]
    - start[u, t] <= 0;

subject to warm_start_needs_stop {u in UNITS, t in HOURS: card(WARM_HOURS_OF[u]) > 0}:
    sum {h in WARM_HOURS_OF[u]: t + h <= horizon} warm_start[u, h, t + h] - stop[u, t] - tripped[u, t] <= 0;

subject to one_first_warm_start {u in UNITS: card(WARM_HOURS_OF[u]) > 0 and was_on[u] = 0}:
    sum {h in WARM_HOURS_OF[u]: switched_at[u] + h in HOURS} warm_start[u, h, switched_at[u] + h] <= 1;
