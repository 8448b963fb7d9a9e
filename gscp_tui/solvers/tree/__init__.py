"""Branch and price, with its master LPs."""
