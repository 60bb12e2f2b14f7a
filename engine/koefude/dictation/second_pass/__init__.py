"""Lets the second listener rescore what our own recogniser has heard, live or in a recording."""
