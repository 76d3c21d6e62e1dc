"""Holds `xqopt prove` to the verdicts that rules/proof/verdicts.txt records for an algebra.

Usage: verdicts.py XQOPT ALGEBRA [--update]. An update never takes back a proof.
Only an update tries the open rules again, since giving up takes most of the solvers' time.
"""

import shutil
import subprocess
import sys
from pathlib import Path

LIST = Path("rules/proof/verdicts.txt")
STRENGTH = ["open", "bounded", "proved"]


def main():
    xqopt, algebra = sys.argv[1:3]
    if not (shutil.which("z3") and shutil.which("cvc5")):
        print("skipped: z3 or cvc5 is missing")
        return 77
    lines = LIST.read_text().splitlines()
    recorded = dict(line.split()[1:] for line in lines if line.startswith(algebra + " "))
    # The solvers' own limits count steps, so with time enough the machine's speed decides nothing.
    command = [xqopt, "prove", "default", "-a", algebra, "--no-check", "--time-limit", "900"]
    if "--update" not in sys.argv:
        listing = subprocess.check_output([xqopt, "rules", "-a", algebra], text=True)
        shipped = {line.split()[0] for line in listing.splitlines() if line.startswith("  ")}
        still_open = {rule for rule, verdict in recorded.items() if verdict == "open"}
        for rule in sorted((shipped | recorded.keys()) - still_open):
            command += ["--only", rule]
        recorded = {rule: recorded[rule] for rule in recorded.keys() - still_open}
    run = subprocess.run(command, capture_output=True, text=True)
    found = {}
    for line in run.stdout.splitlines():
        if line.startswith(("proved ", "open ")):
            verdict, rule = line.split()[:2]
            found[rule] = "bounded" if "only for lists of up to" in line else verdict
    assert found and run.returncode in (0, 1), run.stderr
    lost = [rule for rule in found
            if STRENGTH.index(found[rule]) < STRENGTH.index(recorded.get(rule, "open"))]
    if lost:
        print("these rules have lost their proofs:", *lost)
        return 1
    if "--update" in sys.argv:
        comments = [line for line in lines if line.startswith("#")]
        entries = [line for line in lines if not line.startswith(("#", algebra + " "))]
        entries += [f"{algebra} {rule} {verdict}" for rule, verdict in found.items()]
        LIST.write_text("\n".join(comments + sorted(entries)) + "\n")
    elif found != recorded:
        changed = sorted({rule for rule, _ in found.items() ^ recorded.items()})
        print(f"{LIST} is out of date; run this with --update:", *changed)
        return 1
    print(run.stdout.splitlines()[-1])
    return 0


sys.exit(main())
