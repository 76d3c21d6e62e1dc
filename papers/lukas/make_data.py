#!/usr/bin/env python3
"""Writes a catalogue of N parts, nested in depots, to standard output."""

import sys


def main() -> None:
    parts = int(sys.argv[1])
    print("<stock>")
    for depot in range(10):
        print(f'<depot id="d{depot}">')
        for part in range(depot, parts, 10):
            # The number of towns grows with the parts, so that a nested loop is quadratic.
            town = part * 7 % max(1, parts // 20)
            uses = "".join(f'<use in="m{n}"><note>n</note></use>' for n in range(part % 5))
            print(f'<part id="p{part}"><town>t{town}</town><uses>{uses}</uses></part>')
        print("</depot>")
    print("</stock>")


if __name__ == "__main__":
    main()
