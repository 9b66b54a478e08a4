"""The paper's four figures, and the plot of speed-ups."""
