"""Asks about whatever could change the plan, and is not honoured by it."""
