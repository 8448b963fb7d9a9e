"""What a run keeps on disk. docs/long-runs.md describes the files."""
