# Backup fuel that arrives during the day, in every state. It may be burnt in the step in which it arrives.  [MWh]

set REFILLED;                                                     # the tanks that get any  @(unit)
param backup_delivery {REFILLED, STEPS} >= 0;                     # [MW]
param delivered_by {u in REFILLED, t in STEPS} := sum {h in 1..t} step_h * backup_delivery[u, h];

var all_deliveries {u in REFILLED} >= 0, <= delivered_by[u, last_step];

var delivered_backup {u in BACKUP_UNITS} = if u in REFILLED then all_deliveries[u];

# backup_tank holds at the end. Until then, a tank is at its lowest just before a delivery.
subject to tank_until_delivery {s in STATES, u in REFILLED, t in STATE_STEPS[s] diff {last_step}:  # @limit(tank, MWh)
        backup_delivery[u, t + 1] > 0}:
    sum {h in 1..first_step[s] - 1} step_h * backup['base', u, h]
    + sum {h in first_step[s]..t} step_h * backup[s, u, h] <= backup_mwh[u] + delivered_by[u, t];
