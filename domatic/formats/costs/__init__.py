"""Tables of costs by size, as people and benchmark tools write them."""
