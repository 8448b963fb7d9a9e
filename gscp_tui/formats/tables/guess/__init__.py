"""Decides what each column holds, from its heading, its cells, its neighbours and the other table."""
