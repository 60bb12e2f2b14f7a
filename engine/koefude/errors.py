"""The one kind of error that users are shown."""


class KoefudeError(Exception):
    """Bad input or a missing resource. The message is one line that names the cause and the cure."""
