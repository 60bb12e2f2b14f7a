"""The optional second listener. Only `conversion` and `runtime` need the `whisper` extra's libraries to be imported."""
