"""What lies around the optimum: what each resource is worth, and the next best covers."""
