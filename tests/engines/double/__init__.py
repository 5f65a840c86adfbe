"""A stand-in for AMPL that really solves, and has the traps that amplpy, AMPL and the HiGHS driver are known to have.

It knows only the calls and commands that the engine needs, and fails on any other. It shows that the engine uses them
as their source and documents say. It cannot show that AMPL behaves so.
"""
