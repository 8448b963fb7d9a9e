"""The paper's additive algorithm: implicit enumeration in the integer encoding."""
