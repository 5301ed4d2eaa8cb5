"""Small seeded markets with many stable assignments, with and without reserves and ties."""

import random
from pathlib import Path

GROUPS = ["low", "deaf", "near"]


def write_market(seed: int, folder: Path) -> None:
    """Odd seeds have reserves. The next two bits give ties to the schools, and to the students."""
    draw = random.Random(seed)
    has_reserves, schools_tie, students_tie = (bool(seed >> bit & 1) for bit in range(3))
    students, schools = draw.randint(4, 40), draw.randint(2, 8)
    groups = GROUPS[: draw.randint(1, 3)] if has_reserves else []

    capacities = [int(draw.random() > 0.05) for _ in range(schools)]
    for _ in range(students + draw.randint(-3, 2) - schools):
        capacities[draw.randrange(schools)] += 1
    rows = [["school", "capacity", *(f"reserve:{group}" for group in groups)]]
    for school, capacity in enumerate(capacities):
        seats = draw.choices([*groups, None, None], k=capacity)
        rows.append([f"b{school}", str(capacity), *(str(seats.count(each)) for each in groups)])
    _write(folder / "schools.csv", rows)

    consent = draw.choice([0.0, 0.5, 0.9, 1.0])
    rows = [["student", "consent", "group"]]
    for student in range(students):
        answer = "yes" if draw.random() < consent else "no"
        rows.append([f"a{student}", answer, draw.choice([*groups, ""])])
    _write(folder / "students.csv", rows)

    # Schools favour those who rank them low, which is what makes a lattice large.
    opposition = draw.choice([0, 40, 100])
    rows = [["student", "school", "rank", "priority", "weight"]]
    for student in range(students):
        own = draw.sample(range(schools), draw.randint(max(1, schools - 2), schools))
        for place, school in enumerate(own):
            rank = 1 + (place // 2 if students_tie and student % 3 == 0 else place)
            key = 1_000 + draw.randrange(150) - opposition * place
            priority = key // 120 if schools_tie else key * students + student
            numbers = (rank, priority, draw.randint(-9, 9))
            rows.append([f"a{student}", f"b{school}", *map(str, numbers)])
    _write(folder / "applications.csv", rows)


def _write(path: Path, rows: list[list[str]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(",".join(row) + "\n" for row in rows))
