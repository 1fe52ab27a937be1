"""The built-in studies, as ordinary study files."""

from pathlib import Path

from domatic.errors import unknown_name

PROFILES = ("smoke", "quick", "full")


def profile_path(name: str) -> Path:
    if name not in PROFILES:
        raise unknown_name("profile", name, PROFILES)
    return Path(__file__).with_name(f"{name}.toml")
