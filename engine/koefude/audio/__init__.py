"""From a microphone or a file to separate sounds."""
