"""The paper's genetic algorithm: plain operators on the integer encoding, with penalties."""
