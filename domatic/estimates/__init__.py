"""The work that an algorithm would do, found without doing it."""
