"""What is settled before a search: the useful pairs, reductions, and problems that need no search."""
