"""What the Solve and Solution views share: the instances at hand, their runs, and the chosen settings."""
