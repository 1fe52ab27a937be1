"""From sizes and costs to a base with an interval. Nothing here knows of graphs."""
