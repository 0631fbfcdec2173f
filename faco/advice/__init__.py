"""Answers by experiment: which changes improve a configuration, and what its trails are worth."""
