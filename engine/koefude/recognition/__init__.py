"""Recognisers: from a sound to its candidates."""
