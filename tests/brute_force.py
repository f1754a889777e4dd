"""Slow and obvious answers, for comparison with the library's."""


def walk(a, c, m, x, n):
    return [x := (a * x + c) % m for _ in range(n)]


def tail_and_period(a, c, m, x):
    seen = {}
    while x not in seen:
        seen[x] = len(seen)
        x = (a * x + c) % m
    return seen[x], len(seen) - seen[x]
