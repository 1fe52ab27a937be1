"""The one way in to any solver, ours or another's."""
