"""Keeps what has not been saved, so that the next start can offer it after a crash."""
