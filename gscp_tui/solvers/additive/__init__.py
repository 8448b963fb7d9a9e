"""The paper's additive algorithm: implicit enumeration (Balas, 1965) in the integer encoding."""
