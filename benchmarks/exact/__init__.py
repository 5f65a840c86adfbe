"""The manual's model, written a second time for HiGHS and Ipopt. It shares no code with the solver.

It serves as the benchmarks' baseline and as the tests' independent optimum.
"""
