#!/usr/bin/env python3
"""Holds indexes, slices and tail calls against the reference, on seeded random queries.

Usage: random_lookups.py XQOPT [SEED [QUERIES]]. The documents of `xqopt fuzz` are too small for an
index to have large buckets, and its queries seldom have two keys.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

ALGEBRAS = ["nal", "rsf", "tax", "tlc", "bsa"]
COMPARISONS = ["=", "=", "=", "=", "!=", "<", "<=", ">", ">="]
TEXTS = ["X/@k", "X/@c", "X/v", "string(X/@c)", "X/@t", "(X/@k, X/@c)"]
NUMBERS = ["number(X/@n)", "X/@n + 1", "xs:decimal(X/@n)", "count(X/v)", "X/v/number()",
           "number(X/@t)", "xs:integer(X/@k)", "xs:float(X/@n)", "X/@k"]
SOURCES = ["$doc//a", "$doc/r/g/a", "root($x)//a", "$x/../a", "$x/ancestor::r//a",
           "$x/preceding::a", "$x/following::a", "$x/preceding-sibling::a",
           "$x/following-sibling::*", "$x/preceding::g/a", "$all", "$all[position() < $i]",
           "subsequence($all, $i)", "$all[position() <= $i]/a", "reverse($x/preceding::a)"]
USES = ["count(S)", "exists(S)", "data(S/@i)", "data((S)[1]/@i)", "data((S)[last()]/@i)",
        "sum(S/@n)", "max(S/@n)", "data((S)[position() = 2 to 3]/@i)"]
FILTERS = ["(for $y in SOURCE where TEST return $y)", "SOURCE[let $y := . return boolean(TEST)]",
           "(for $g in $doc//g, $y in $g/a where TEST and $g/@on = 1 return $y)"]
PLACES = ["BODY", "if ($x/@k > 0) then BODY else ()", "if ($i mod 3 = 0) then 0 else BODY"]
POSITIONS = ["position() <= $i", "position() = $i - 2 to $i", "position() > 1", "$i", "$i div 2",
             "position() < 3", "position() = (1, $i)", "position() != 1", "position() < last()",
             "position() >= $x/@n", "position() > 2 and position() < $i + 0.5", "3 >= position()",
             "position() = 1 or position() = 3", "position() <= 4 and @k = 1", "position() ne $i"]
WINDOWS = ["count(W)", "sum(W/@n)", "avg(W/@n)", "min(W/@n)", "max(W/v)", "sum(W/xs:decimal(@n))",
           "count(W[@k = 1])", "sum(for $y in W return $y/@n * 0.1)", "$x/@c = W/@c", "count(W/..)",
           "$x/v = W//v", "data(W[POSITION]/@i)", "sum(W[POSITION]/@n)", "index-of(W/@c, 'x')",
           "index-of($all/@c, string($x/@c))", "count($x intersect W)", "data(W[@c = $x/@c][1]/@i)"]
RECURSIONS = [
    "if (empty($s)) then $acc else local:f(tail($s), ($acc, head($s)))",
    "if (empty($s)) then $acc else local:f($s[position() > 1], ($s[1], $acc))",
    "if (empty($s)) then $acc else ($s[1], local:f(subsequence($s, 3), ($acc, $s[2], 0)))",
    "let $more := ($acc, $s[last()]) return if (count($s) < 2) then $more"
    " else (local:f($s[position() < last()], $more), count($more))",
    "if (count($acc) > 19) then $acc[position() > 17] else if (count($acc) > 17) then"
    " (local:f($s, ($acc, 1)), local:f($s, ($acc, 2))) else local:f(tail($s), ($acc, $s[1]))",
    "if (empty($s)) then $acc"
    " else local:f(tail($s), if ($s[1] = $acc) then $acc else ($acc, $s[1]))",
    "if (empty($s)) then $acc else local:f(tail($s), (tail($acc), $s[1], xs:untypedAtomic('7')))",
]


def document(rng):
    def record(number, nested):
        attributes = {"k": rng.choice("0112"), "c": rng.choice("xxxyz"),
                      "n": rng.choice(["1", "2.5", "0.1", "3", "7", "-0", "2.50"]),
                      "t": rng.choice(["1", "NaN", "x", ""])}
        kept = "".join(f' {key}="{value}"' for key, value in attributes.items()
                       if rng.random() < 0.9)
        values = "".join(f"<v>{rng.choice('123')}</v>" for _ in range(rng.choice([0, 1, 1, 2])))
        return f'<a i="{number}"{kept}>{values}{record(number + 100, False) if nested else ""}</a>'

    groups = [
        f'<g on="{rng.choice("011")}">'
        + "".join(record(first + i, rng.random() < 0.05) for i in range(size))
        + "</g>"
        for first, size in [(0, 22), (30, 1), (40, 9)]
    ]
    return f"<r>{''.join(groups)}</r>"


def condition(rng, depth=0):
    kind = rng.random() * (1 if depth < 2 else 0.55)
    if kind < 0.45:
        values = rng.choice([TEXTS, NUMBERS])
        key = rng.choice(values)
        sides = [key.replace("X", "$y"), rng.choice([key, rng.choice(values)]).replace("X", "$x")]
        rng.shuffle(sides)
        return f"{sides[0]} {rng.choice(COMPARISONS)} {sides[1]}"
    if kind < 0.55:
        return rng.choice(["deep-equal($y/v, $x/v)", "$y << $x", "$y is $x", "$y/@c eq $x/@c",
                           "$y/@k ne $x/@k", "$y/@k = 1", "$x/@c = 'y'", "$y/v[. = $x/@k]",
                           "deep-equal(count($y/v), number($x/@k))", "abs($y/@n - $x/@n) <= 0.5",
                           "$x/@k > abs(xs:float($x/@n) - xs:decimal($y/@n))"])
    if kind < 0.63:
        return f"not({condition(rng, depth + 1)})"
    operands = [condition(rng, depth + 1) for _ in range(rng.choice([2, 2, 3]))]
    return "(" + rng.choice([" and ", " and ", " or "]).join(operands) + ")"


def query(rng):
    if rng.random() < 0.08:
        typed = rng.choice(["", " as xs:integer*", " as xs:anyAtomicType*"])
        call = rng.choice(["CALL", "count(CALL)", "exists(CALL)", "<e>{CALL}</e>"])
        return (f"declare function local:f($s{typed}, $acc{typed}){typed} "
                f"{{ {rng.choice(RECURSIONS)} }};"
                + call.replace("CALL", "local:f(//a/xs:integer(@i), ())"))
    if rng.random() < 0.3:
        body = rng.choice(WINDOWS).replace("POSITION", rng.choice(POSITIONS))
        body = body.replace("W", rng.choice(SOURCES))
    else:
        found = rng.choice(FILTERS).replace("SOURCE", rng.choice(SOURCES))
        body = rng.choice(USES).replace("S", found.replace("TEST", condition(rng)), 1)
    body = rng.choice(PLACES).replace("BODY", body)
    prolog = "declare variable $doc := /; "
    if rng.random() < 0.25:
        prolog += ("declare function local:f($x, $i, $all, $again) "
                   f"{{ {body}, if ($again) then local:f($x, $i, $all, false()) else () }}; ")
        body = "local:f($x, $i, $all, $i = 2)"
    return f"{prolog}let $all := $doc//a for $x at $i in $all return <x>{{{body}}}</x>"


def main(program, seed="1", queries="40"):
    rng = random.Random(int(seed))
    with tempfile.TemporaryDirectory() as folder:
        for algebra in ALGEBRAS:
            text = f"format 1\nalgebra: {algebra}\n--- document\n{document(rng)}\n"
            for number in range(int(queries)):
                source = query(rng)
                text += f"\n=== {number}: {source}\n--- query\n{source}\n"
            Path(folder, f"{algebra}.cases").write_text(text)
        done = subprocess.run([program, "test", folder], capture_output=True, text=True)
    failures, _, coverage = done.stdout.partition("Rules that no case fires")
    print(failures, done.stderr, *coverage.splitlines()[-1:], sep="")
    return done.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
