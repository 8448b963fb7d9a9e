"""The Runs view: every run, past and present, and their comparison."""
