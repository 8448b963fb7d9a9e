"""Spreadsheets: from cells (``grid``) to what each column means (``layout``) to an instance (``roster``)."""
