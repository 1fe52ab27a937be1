"""Checkers that share no code with any solver."""
