"""The life cycle that runs and studies share: a folder, its lock, a process, and commands to it."""
