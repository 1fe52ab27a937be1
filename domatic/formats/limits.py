"""The limits on what we read. Those on vertices and edges belong to the graph type."""

# An edge list of about 18 million edges. Unpacking this much to find a file too large takes
# about a second.
MAX_BYTES = 256 * 2**20
# For the formats that put a whole graph on a line: 28,000 vertices in graph6.
MAX_GRAPH_LINE = 64 * 2**20
# For the others: a METIS row with a million neighbours.
MAX_LINE = 8 * 2**20
# Real GML, GraphML and JSON files and workbooks nest fewer than twenty deep.
MAX_NESTING = 100
# A workbook after unpacking: about a million cells, which openpyxl reads in some ten seconds.
MAX_WORKBOOK_BYTES = 48 * 2**20
# Of a workbook or of JSON records, with the empty ones, which take no room in the file.
MAX_CELLS = 5_000_000
# Of a table of costs, where every column is set against the others.
MAX_COLUMNS = 1000
# Of a whole number. Python converts no longer ones, since that takes quadratic time.
MAX_DIGITS = 4300
