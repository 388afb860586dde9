"""The global general equilibrium model: equations, solver, shocks and dynamics."""
