"""The linear ordering problem."""
