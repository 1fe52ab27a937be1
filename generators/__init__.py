"""The built-in families of graphs, installed as `domatic.generators`.

The same arguments give the same graph on every platform and in every release: stored records
name their instances that way. A changed construction needs a new name.
"""

from . import boards, extremal, hard, hunted, named, networks, random_graphs, repeating, traps

FAMILIES = (
    *random_graphs.FAMILIES,
    *networks.FAMILIES,
    *hard.FAMILIES,
    *named.FAMILIES,
    *boards.FAMILIES,
    *extremal.FAMILIES,
    *repeating.FAMILIES,
    *traps.FAMILIES,
    *hunted.FAMILIES,
)
