# Compressors whose drives take their power from the grid.

param drive_load {ELECTRIC} symbolic;                             # its name among the GAS_LOADS
param drive_tie_break >= 0;                                       # tiny  [$/MW]  @steers

# Without power a compressor passes gas only at the pressure at which it arrives.  [MW]
subject to electric_drive {s in BASE union REFUELLED, c in ELECTRIC, t in STATE_STEPS[s]}:
    (if (s, c, t) in COMPRESSING then compressor_power[s, c, t]) - load_in_state[s, drive_load[c], t] = 0;

# An outage without a response pays for no power. Of equally cheap solutions, take the one that draws least.
minimize least_drive_power:                                       # @steers
    sum {(s, c, t) in COMPRESSING: c in ELECTRIC and s != 'base' and s not in REFUELLED}
        drive_tie_break * compressor_power[s, c, t];
