"""Counting minimal dominating sets without visiting each."""
