"""The Boolean model in HiGHS, as a baseline."""
