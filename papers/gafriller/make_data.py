#!/usr/bin/env python3
"""Writes the machines of a works, with manuals whose lists of steps nest. Always the same ones."""

import argparse
import random

WORDS = ["valve", "belt", "fuse", "gear", "pump", "lever", "filter", "shaft"]


def paragraph(dice: random.Random) -> str:
    text = " ".join(dice.choices(WORDS, k=4))
    term = f"<term>{dice.choice(WORDS)}</term>"
    extra = dice.choice(["", "", term, f"<warning>{text}</warning>", f"<warning>{term}</warning>"])
    return f"<para>{text}{extra}</para>"


def steps(dice: random.Random, depth: int) -> str:
    def content() -> str:
        return steps(dice, depth + 1) if depth < 3 and dice.random() < 0.3 else paragraph(dice)

    items = "".join(f"<step>{content()}</step>" for _ in range(dice.randint(1, 4)))
    return f"<steps>{items}</steps>"


def machine(dice: random.Random, number: int) -> str:
    chapters = "".join(f"<chapter>{steps(dice, 1)}</chapter>" for _ in range(dice.randint(1, 3)))
    name = f"<name>{dice.choice(WORDS)} {number}</name>"
    return f'<machine id="m{number}">{name}<manual>{chapters}</manual></machine>'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("machines", type=int)
    machines = parser.parse_args().machines
    dice = random.Random(1)
    print("<works><halls>")
    for first in range(0, machines, 20):
        numbers = range(first, min(first + 20, machines))
        print(f"<hall>{''.join(machine(dice, number) for number in numbers)}</hall>")
    print("</halls></works>")


if __name__ == "__main__":
    main()
