"""The process that holds a run and solves it, in the background or the foreground."""
