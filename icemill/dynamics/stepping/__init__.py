"""Steps a list of components through time: the compiled integrator, and SciPy as its reference."""
