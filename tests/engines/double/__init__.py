"""A program that the real amplpy takes for AMPL. It really solves, and has the traps of AMPL and its HiGHS driver.

It knows only the commands that the engine needs, and fails on any other. Where AMPL's behaviour is not documented, it
does what is worse for the engine. It cannot show that AMPL behaves so.
"""
