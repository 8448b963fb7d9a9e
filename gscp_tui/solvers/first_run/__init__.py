"""What happens while the kernel cache is cold: who compiles, how far that is, and what solves meanwhile."""
