# A storage that an outage cuts back does no more than its schedule, and keeps a level of its own.

set STORAGES_CUT dimen 2;                                         # @(state, storage)
param storage_share {STORAGES_CUT, STEPS} default 1;

var cut_injection {(s, g) in STORAGES_CUT, t in STEPS} >= 0, <= if storage_share[s, g, t] = 0 then 0
    else if max_in_ksm3_h[g] < Infinity                           # @upper(max_injection, kSm3/h)
    then storage_share[s, g, t] * max_in_ksm3_h[g] else Infinity;
var cut_withdrawal {(s, g) in STORAGES_CUT, t in STEPS} >= 0, <= if storage_share[s, g, t] = 0 then 0
    else if max_out_ksm3_h[g] < Infinity                          # @upper(max_withdrawal, kSm3/h)
    then storage_share[s, g, t] * max_out_ksm3_h[g] else Infinity;
var cut_level {(s, g) in STORAGES_CUT, STEPS}                     # @lower(min_level, kSm3) @upper(max_level, kSm3)
    >= min_ksm3[g], <= max_ksm3[g];

var storage_supply {s in STATES, n in NODES, t in STEPS} = sum {g in STORAGES_AT[n]} (  # [kSm3/h]
    if (s, g) in STORAGES_CUT then cut_withdrawal[s, g, t] - cut_injection[s, g, t]
    else withdrawal[g, t] - injection[g, t]);

subject to cut_injection_limit {(s, g) in STORAGES_CUT, t in STATE_STEPS[s]}:
    cut_injection[s, g, t] - injection[g, t] <= 0;

subject to cut_withdrawal_limit {(s, g) in STORAGES_CUT, t in STATE_STEPS[s]}:
    cut_withdrawal[s, g, t] - withdrawal[g, t] <= 0;

subject to cut_storage_balance {(s, g) in STORAGES_CUT, t in STATE_STEPS[s]}:
    cut_level[s, g, t] - step_h * (cut_injection[s, g, t] - cut_withdrawal[s, g, t])
    - (if t > first_step[s] then cut_level[s, g, t - 1]
        else sum {j in 1..t - 1} step_h * (injection[g, j] - withdrawal[g, j]))
    = if t = first_step[s] then initial_ksm3[g];
