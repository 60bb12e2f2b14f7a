"""What a sound stands for: the text that it types, or `@name` for a command.

Text that itself begins with `@` or `=` is marked by one more `=` in front.
"""


def command_of(label: str) -> str | None:
    """The name of the command that the label stands for, if it does."""
    return label[1:] if label.startswith("@") else None


def text_of(label: str) -> str:
    """What is written for the label. A command keeps its `@`."""
    return label.removeprefix("=")


def label_for(text: str) -> str:
    """The label that types exactly this text."""
    return f"={text}" if text.startswith(("@", "=")) else text
