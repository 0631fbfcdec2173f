"""The colony and its phases. It knows no problem by name."""
