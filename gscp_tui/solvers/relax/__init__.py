"""Lower bounds and prices, by relaxing the problem. `auto` and `memetic` both build on them."""
