"""What a number looks like in a file."""

import re

# No pattern in this package repeats a group possessively: Python before 3.11.5 gets that wrong.
NUMBER = r"[-+]?+(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eEdD][-+]?+[0-9]++)?"
is_number = re.compile(NUMBER).fullmatch
