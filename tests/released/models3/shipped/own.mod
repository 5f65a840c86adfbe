# Your own rules go here, or in any other .mod file of this folder. The names that a statement uses decide which problem
# it joins. The other files are copies of the shipped models: read them, and delete those that you do not edit.
# Ids are text, and t counts steps of step_h hours. docs/editing.md has more. To try an example, take out its # signs.

# Add a rule. Its parameter comes from a column co2 of units.csv, and its dual goes to own/co2_cap.csv.
#   param co2 {UNITS} default 0.5;
#   subject to co2_cap: sum {u in UNITS, t in STEPS} step_h * co2[u] * output[u, t] <= 1e5;

# Add a cost.
#   minimize wear: 20 * sum {u in UNITS, t in HOURS} start[u, t];

# Name a quantity, which adds no row. Its values go to own/stored.csv.
#   var stored {t in STEPS} = sum {k in PIPES} linepack['base', k, t];

# Replace a shipped statement by writing one of the same name. This one asks for a tenth more reserve.
#   subject to reserve_requirement {t in STEPS}:
#       sum {u in UNITS} reserve[u, t] + reserve_shortfall[t] >= 1.1 * reserve_mw[t];

# Remove a shipped rule.
#   drop ramp_down;
