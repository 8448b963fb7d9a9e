"""The view that shows an instance as matrices, and edits it."""
