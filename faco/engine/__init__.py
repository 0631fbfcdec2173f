"""The algorithm. It knows no problem by name. Its symbols are those of docs/concepts.md and docs/algorithm.md.

Read the files in this order:

1. main_loop.py: one iteration, phase by phase, and the restarts. state.py is what it carries to the next.
2. pheromone.py: what each phase does to the trails. trail_updates.py has the loops.
3. bounds.py, schedules.py and cost_scale.py: τ₀, τmin and τmax, who deposits, and the cost C.
4. trails.py and choice_weights.py: how τ is stored, and the weights τ^α · η^β. trail_setup.py builds the arrays.
5. decision.py: one choice of one ant. Begin with `decide_among_all`; the rest is there for speed.
6. construction.py, partial_solutions.py and focused_construction.py: from choices to whole solutions.
   sources.py keeps the solutions that ants start from, and recombination.py joins the good parts of theirs.
7. indicators.py: the measures of convergence.
8. own_rules.py: where the user's functions take the place of a part. iteration.py is what they are told.

The others serve these. edits.py sets trails by hand, rule_calls.py and compiled_rules.py call the user's functions.
ant_executor.py shares the ants among threads, generic_search.py is the local search for any
problem, and cost_order.py compares objective values. recorder.py and trace_log.py keep the trace. colony.py, trace.py
and solving.py are what users call.
"""
