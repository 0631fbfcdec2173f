"""The built-in problems. Each has a package here, and one entry in faco/registry.py."""
