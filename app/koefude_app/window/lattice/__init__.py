"""The panel of the lattice."""
