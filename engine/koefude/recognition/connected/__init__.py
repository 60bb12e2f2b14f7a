"""Words and syllables that were said with no pauses between them."""

from koefude.recognition.connected.reader import ConnectedReader
from koefude.recognition.connected.splitting import split_syllables

__all__ = ["ConnectedReader", "split_syllables"]
