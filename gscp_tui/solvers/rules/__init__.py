"""The pairs, pricing, relaxation and local search that take the rules of ``gscp/2``.

They have kernels of their own, so an instance without those rules compiles none of them.
"""
