"""The formulas and field solvers behind `synth.microstrip` and `synth.coupled`."""
