# Compressors whose drives take their power from the grid.

param drive_load {ELECTRIC} symbolic;                             # its name among the GAS_LOADS

# Without power a compressor passes gas only at the pressure at which it arrives.  [MW]
subject to electric_drive {s in BASE, c in ELECTRIC, t in STEPS}:
    compressor_power[s, c, t] - power_drawn[drive_load[c], t] = 0;
