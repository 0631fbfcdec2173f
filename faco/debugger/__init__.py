"""Looking into a run: rewinding it, stepping inside an iteration, inspecting and diagnosing it."""
