"""What the dashboard knows, apart from how it is shown. Every view observes the one `Session`."""
