"""The DP processor, and the composition that turns what it hears into text."""
