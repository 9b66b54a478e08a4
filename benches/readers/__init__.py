"""Random small files, on which lowbound must find the optimum that another solver finds."""
