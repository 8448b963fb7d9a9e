"""The view of a run's answer, and of what-if changes to its instance."""
