"""What a session teaches the voice and the user's words, away from its own thread."""
