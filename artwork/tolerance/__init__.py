"""Monte Carlo over what varies once the mask is made. `study.study` is the way in."""
