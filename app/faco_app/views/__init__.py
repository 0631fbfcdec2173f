"""Plots and controls."""
