"""The names of the recognisers. Importing this loads none of them."""

METHODS = ("auto", "icd", "dp")
