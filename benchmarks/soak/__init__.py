"""Long checks that are no part of the quick tests."""
