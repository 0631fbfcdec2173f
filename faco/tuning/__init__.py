"""Automatic design: spaces of configurations, iterated racing, and the export to irace."""
