"""Spectra of sounds, one row for each frame."""
