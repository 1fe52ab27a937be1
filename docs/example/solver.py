"""Colour the vertices in order. Back up when a neighbourhood can no longer see every class."""


def solve(graph, k):
    colours, nodes = {}, 0

    def hopeless(v):
        seen = [colours.get(u) for u in (v, *graph[v])]
        return len(set(seen) - {None}) + seen.count(None) < k

    def extend(v):
        nonlocal nodes
        nodes += 1
        if v == len(graph):
            return True
        for colour in range(k):
            colours[v] = colour
            if not any(map(hopeless, (v, *graph[v]))) and extend(v + 1):
                return True
        del colours[v]
        return False

    classes = [[v for v in graph if colours[v] == c] for c in range(k)] if extend(0) else None
    return {"partition": classes, "work": nodes}
