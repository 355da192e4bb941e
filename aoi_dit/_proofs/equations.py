"""Linear equations in whole numbers, solved exactly."""

from fractions import Fraction


def solve(rows: list[list[int]]) -> list[Fraction]:
    """Solve a regular system. Each row ends with its right-hand side.

    Bareiss's elimination divides by the last pivot, which is always exact. That spares
    the greatest common divisors that Fractions would take at every step.
    """
    size = len(rows)
    pivots: list[list[int]] = []
    last = 1
    for _ in range(size):
        pivot = rows.pop(next(place for place, row in enumerate(rows) if row[0]))
        rows = [
            [
                (pivot[0] * a - row[0] * b) // last
                for a, b in zip(row[1:], pivot[1:], strict=True)
            ]
            for row in rows
        ]
        pivots.append(pivot)
        last = pivot[0]
    scaled: list[int] = []  # The unknowns times the determinant, which is `last`.
    for first, *others, right in reversed(pivots):
        known = sum(a * x for a, x in zip(others, scaled, strict=True))
        scaled.insert(0, (right * last - known) // first)
    return [Fraction(x, last) for x in scaled]
