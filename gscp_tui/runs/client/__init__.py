"""What commands and the dashboard do with runs: start, queue, steer and follow them."""
