"""The double bridge (thesis chapter 1)."""
