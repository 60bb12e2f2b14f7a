"""A person's voice: its recordings, its enrolment and what it has learned."""

from koefude.voice.records import Entry, LabelSummary, Lesson, StoredTake, Take, VoiceSettings
from koefude.voice.voice import Voice, starter_recognizer

__all__ = ["Entry", "LabelSummary", "Lesson", "StoredTake", "Take", "Voice", "VoiceSettings", "starter_recognizer"]
