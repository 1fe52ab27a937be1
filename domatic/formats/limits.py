"""The limits on what we read. Those on vertices and edges belong to the graph type."""

# An edge list of about 18 million edges. Unpacking this much to find a file too large takes
# about a second.
MAX_BYTES = 256 * 2**20
# For the formats that put a whole graph on a line: 28,000 vertices in graph6.
MAX_GRAPH_LINE = 64 * 2**20
# For the others: a METIS row with a million neighbours.
MAX_LINE = 8 * 2**20
# Real GML and GraphML files nest fewer than ten deep.
MAX_NESTING = 100
