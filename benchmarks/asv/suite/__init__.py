"""The asv suite. It sees only the installed wheel of the commit that is measured."""
