# Units that burn either gas or their backup fuel in a step, and never a blend.  [kSm3/h]

set UNBLENDED;                                                    # @(unit)
param most_burnt {UNBLENDED} >= 0;

var on_backup {s in STATES, UNBLENDED, t in STATE_STEPS[s]} binary;

subject to backup_only_if_switched {s in STATES, u in UNBLENDED, t in STATE_STEPS[s]}:
    backup_ksm3_per_mwh[u] * backup[s, u, t] - most_burnt[u] * on_backup[s, u, t] <= 0;

subject to no_gas_if_switched {s in STATES, u in UNBLENDED, t in STATE_STEPS[s]}:
    fuel_burnt[u, t] + added_fuel[s, u, t] - backup_ksm3_per_mwh[u] * backup[s, u, t]
    + most_burnt[u] * on_backup[s, u, t] <= most_burnt[u];
