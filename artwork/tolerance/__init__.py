"""Monte Carlo analysis of what varies once the mask is made. `study.study` runs it."""
