"""What a run keeps on disk. docs/reference/runs.md describes the files."""
