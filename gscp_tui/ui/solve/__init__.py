"""The main view: pick an instance and a solver, and watch the run."""
