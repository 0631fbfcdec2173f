"""The Compare page: several configurations side by side."""
