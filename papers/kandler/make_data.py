#!/usr/bin/env python3
"""Writes a document with the given number of ships, and half as many ports."""

import sys


def ship(number: int, ports: int) -> str:
    crates = "".join(f'<crate kg="{number * k % 90}">c{number}-{k}</crate>' for k in range(8))
    escort = "<pilot/>" * (number % 50 == 0) + "<tug/>" * (number % 70 == 0)
    port = number * number % ports
    return f'<ship id="s{number}" to="p{port}"><hold>{crates}</hold>{escort}</ship>'


def main() -> None:
    ships = int(sys.argv[1])
    ports = max(1, ships // 2)
    harbours = "".join(f'<port id="p{number}"/>' for number in range(ports))
    fleet = "".join(ship(number, ports) for number in range(ships))
    print(f"<sea><ports>{harbours}</ports><fleet>{fleet}</fleet></sea>")


if __name__ == "__main__":
    main()
