"""Local searches that `auto` and `memetic` share."""
