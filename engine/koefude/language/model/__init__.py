"""The language model: n-grams, a network, the user's own writing, and the costs that they give the search."""
