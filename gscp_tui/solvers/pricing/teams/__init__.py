"""Pricing under the rules that concern one group. Only an instance with rules compiles it."""
