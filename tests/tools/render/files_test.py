"""The files that xqopt writes: pictures, comparisons, measurements, and --watch."""

import json
import subprocess
import unittest
from xml.etree import ElementTree

from support import AWKWARD, AWKWARD_QUERY, DOCUMENT, PROGRAM, QUERY, ProgramTest

SVG = "{http://www.w3.org/2000/svg}"
WIDE_QUERY = """
    for $branch in /library/branches/branch
    let $lent := for $loan in /library/loans/loan, $book in /library/books/book
                 where $loan/@branch = $branch/@id and $book/@id = $loan/@book
                 return <lent days="{$loan/@days}">{$book/title/text()}</lent>
    order by $branch/name
    return <branch name="{$branch/name}">{$lent}</branch>"""


def titles_in_reading_order(svg: str) -> list[str]:
    clusters = ElementTree.fromstring(svg).findall(f".//{SVG}g[@class='cluster']")
    titles = [next(cluster.iter(f"{SVG}text")) for cluster in clusters]
    heights = [float(title.attrib["y"]) for title in titles]

    def place(title: ElementTree.Element) -> tuple[int, float]:
        # The titles of one row need not be quite level.
        above = sum(height < float(title.attrib["y"]) - 80 for height in heights)
        return above, float(title.attrib["x"])

    return [(title.text or "").strip() for title in sorted(titles, key=place)]


class Pictures(ProgramTest):
    def through_dot(self, *arguments: str) -> str:
        graph = self.xqopt("--dot", *arguments).stdout
        run = subprocess.run(["dot", "-Tsvg"], input=graph, capture_output=True, encoding="utf-8")
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        return run.stdout

    def test_stages_are_in_reading_order_in_every_algebra(self) -> None:
        for algebra in self.algebras():
            with self.subTest(algebra):
                options = [QUERY, "-a", algebra]
                stages = json.loads(self.xqopt(*options, "--emit", "json").stdout)["stages"]
                titles = [stage["title"] for stage in stages]
                self.assertEqual(titles_in_reading_order(self.through_dot(*options)), titles)
                drawn = self.written("a.svg", *options).read_text()
                self.assertEqual(titles_in_reading_order(drawn), titles)

    def test_wide_stages_wrap_into_rows(self) -> None:
        options = ["-e", WIDE_QUERY]
        stages = json.loads(self.xqopt(*options, "--emit", "json").stdout)["stages"]
        self.assertGreaterEqual(len(stages), 4)
        for svg in [self.written("a.svg", *options).read_text(), self.through_dot(*options)]:
            self.assertEqual(titles_in_reading_order(svg), [stage["title"] for stage in stages])
            points = ElementTree.fromstring(svg).attrib["width"].removesuffix("pt")
            self.assertLess(int(points), 1600)

    def test_a_users_text_stays_text(self) -> None:
        drawn = self.written("a.svg", "-e", AWKWARD_QUERY).read_text()
        for svg in [drawn, self.through_dot("-e", AWKWARD_QUERY)]:
            texts = [text.text or "" for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]
            self.assertIn(AWKWARD, "".join(texts))

    def test_a_tooltip_keeps_backslashes(self) -> None:
        text = "C:\\Notes\\Games\\new\\left\\right\\E\\T\\H\\L\\\\"
        query = f'for $f in //file where $f/@path = "{text}" return $f'
        for svg in [self.written("a.svg", "-e", query).read_text(), self.through_dot("-e", query)]:
            links = ElementTree.fromstring(svg).iter(f"{SVG}a")
            self.assertIn(text, " ".join(value for a in links for value in a.attrib.values()))

    def test_the_extension_picks_the_format(self) -> None:
        starts = {
            "dot": b"digraph",
            "png": b"\x89PNG",
            "PDF": b"%PDF",
            "plan": b"algebra nal",
            "json": b"{",
            "tex": b"\\documentclass",
            "html": b"<!DOCTYPE html>",
        }
        for extension, start in starts.items():
            self.assertTrue(self.written(f"a.{extension}", QUERY).read_bytes().startswith(start))

    def test_a_folder_gets_a_file_a_stage(self) -> None:
        options = [QUERY, "--steps", "--stop-after", "2"]
        names = sorted(path.name for path in self.written("new/steps/", *options).iterdir())
        self.assertRegex(" ".join(names), r"^00-translated.svg 01-\S+-step-1.svg 02-\S+.svg$")
        plans = sorted(self.written("plans/", *options, "--emit", "plan").iterdir())
        self.assertEqual(plans[-1].read_text(), self.xqopt(QUERY, "--stop-after", "2").stdout)

    def test_a_refused_run_leaves_files_as_they_were(self) -> None:
        kept = self.folder / "kept.plan"
        kept.write_text("algebra nal 1")
        for message, arguments in {
            "XPST0003": ["-e", "1 +", "-o", str(kept)],
            "would overwrite an input": [str(kept), "-o", str(kept)],
            "cannot tell what to write": [QUERY, "-o", f"{self.folder}/a.jpg"],
            "cannot be combined": [QUERY, "--emit", "json", "-o", f"{self.folder}/a.png"],
            "cannot write": [QUERY, "-o", f"{self.folder}/missing/a.dot"],
        }.items():
            self.assertIn(message, self.xqopt(*arguments, status=2).stderr)
        self.assertEqual([path.read_text() for path in self.folder.iterdir()], ["algebra nal 1"])


class Measurements(ProgramTest):
    def test_compare_counts_and_runs(self) -> None:
        run = self.xqopt("compare", QUERY, "-c", DOCUMENT, "--emit", "json")
        columns = {column["algebra"]: column for column in json.loads(run.stdout)["algebras"]}
        self.assertEqual(list(columns), self.algebras())
        self.assertTrue(all(column["equals_core"] for column in columns.values()))
        for algebra, expected in {"nal": (1, 0), "core": (0, 1)}.items():
            column = columns[algebra]
            self.assertEqual((column["joins"], column["dependent_evaluations"]), expected)

    def test_compare_finds_a_wrong_result(self) -> None:
        rules = self.folder / "wrong.rules"
        rules.write_text("algebra nal\nrule drop-selection: Select{?p}(?input) => ?input\n")
        run = self.xqopt("compare", QUERY, "-c", DOCUMENT, "-a", "rsf,nal", "-r", rules, status=1)
        self.assertRegex(run.stdout, r"equals Core +yes +NO")

    def test_compare_gives_no_verdict_if_core_fails(self) -> None:
        run = self.xqopt("compare", "-e", "1 div 0", "--analyze", "-a", "nal", status=2)
        self.assertRegex(run.stdout, r"equals Core +unknown")

    def test_analyze_gives_rows_beside_estimates(self) -> None:
        query = "for $b in /library/books/book return $b/title"
        for algebra in self.algebras():
            with self.subTest(algebra):
                run = self.xqopt(
                    "--analyze", "-e", query, "-c", DOCUMENT, "-a", algebra, "--emit", "json"
                )
                stages = json.loads(run.stdout)["analysis"]
                self.assertTrue(all("gain" in stage["run"] for stage in stages[1:]))
                operators = stages[-1]["run"]["operators"]
                self.assertEqual(operators[0]["rows"], 4)
                figures = [(each.get("rows"), each.get("estimate")) for each in operators]
                self.assertIn((4, 4), figures)
                if algebra in ["nal", "rel"]:
                    self.assertEqual(figures[1], (4, 4))

    def test_a_long_run_is_stopped(self) -> None:
        query = "count(for $a in 1 to 100000, $b in 1 to 100000 where $a * $b mod 7 = 9 return 1)"
        run = self.xqopt("--analyze", "--time-limit", "0", "-e", query, status=3)
        self.assertIn("--time-limit", run.stderr)


class Watch(ProgramTest):
    def test_each_save_rewrites_the_output(self) -> None:
        query, rules, output = (self.folder / name for name in ["q.xq", "my.rules", "out.plan"])
        query.write_text("1 + 2")
        rules.write_text("algebra nal\n")
        command = [PROGRAM, "--watch", str(query), "-r", str(rules), "-o", str(output)]
        watcher = self.enterContext(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        self.addCleanup(watcher.kill)

        def after_next_run() -> str:
            assert watcher.stderr
            next(line for line in watcher.stderr if "watching" in line)
            return output.read_text().splitlines()[-1]

        self.assertEqual(after_next_run(), "Arithmetic[+](1, 2)")
        query.write_text("1 + ")
        self.assertEqual(after_next_run(), "Arithmetic[+](1, 2)")
        query.write_text("1 + 3")
        self.assertEqual(after_next_run(), "Arithmetic[+](1, 3)")
        rules.write_text("algebra nal\nrule add: Arithmetic[+](1, 3) => 4\n")
        self.assertEqual(after_next_run(), "4")


if __name__ == "__main__":
    unittest.main()
