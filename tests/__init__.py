"""A package, so that it comes before the `tests` that a dependency of iohinspector installs."""
