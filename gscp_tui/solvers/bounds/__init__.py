"""Lower bounds, and the prices that go with them."""
