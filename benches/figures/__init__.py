"""The paper's four figures, and the README's plot."""
