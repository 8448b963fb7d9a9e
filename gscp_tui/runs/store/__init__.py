"""What a run keeps on disk. docs/reference/stored.md describes the files."""
