"""The import preview: how a spreadsheet is read, and the keys that correct it."""
