"""Judges a whole sound against a voice's own takes: is it one of the words, or unlike them all?

`recognition.noise` comes before this, and asks only whether the sound is speech.
"""
