"""Files as such: decoding them, reporting their faults, and writing them whole or not at all."""
