"""Options, presets and configurations."""
