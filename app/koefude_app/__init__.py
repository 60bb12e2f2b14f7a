"""The command line and the window. Both only drive the engine."""
