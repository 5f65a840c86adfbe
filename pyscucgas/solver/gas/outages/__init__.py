"""Solves each gas outage alone, and chooses those that join the base state."""
