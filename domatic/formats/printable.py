"""Users' text, made safe for a terminal and for a figure."""


def printable(text: str) -> str:
    """The text with a space for each control character."""
    return "".join(character if character.isprintable() else " " for character in text)
