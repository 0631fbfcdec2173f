"""The Explore page: one or two options as a map that moves through time."""
