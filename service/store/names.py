"""The names that people give to what they store."""

LONGEST_NAME = 100


def is_name(text: str) -> bool:
    return 0 < len(text) <= LONGEST_NAME and text.isprintable()
