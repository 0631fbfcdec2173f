"""Instances by name: bundled, generated or downloaded."""
