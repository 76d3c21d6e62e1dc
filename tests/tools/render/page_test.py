"""The page, in headless Chromium."""

import itertools
import json
import unittest

from browser import Browser
from support import AWKWARD, AWKWARD_QUERY, DOCUMENT, QUERY, ProgramTest


def overlap(a: dict[str, float], b: dict[str, float]) -> bool:
    return all(
        a[low] < b[high] and b[low] < a[high]
        for low, high in [("left", "right"), ("top", "bottom")]
    )


class Page(ProgramTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser("chromium")
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown"), [])
        requests = self.browser.seen("Network.requestWillBeSent")
        fetched = [each["request"]["url"] for each in requests if each["type"] != "Document"]
        self.assertEqual([url for url in fetched if not url.startswith("data:")], [])

    def open(self, *arguments: str, fragment: str = "") -> None:
        self.browser.open(self.written("page.html", *arguments), fragment)

    def text(self, selector: str) -> str:
        return " ".join(self.browser.texts(selector))

    def test_a_search_sets_any_two_plans_side_by_side(self) -> None:
        rules = self.folder / "swap.rules"
        rules.write_text("rule swap: And{?x..., ?a, ?b, ?y...} => And{?x..., ?b, ?a, ?y...}\n"
                         "phase any: search { swap }")
        query = f'(true() and 1 and "{AWKWARD.replace("&", "&amp;")}", 0)'
        self.open("explore", "-e", query, "-r", str(rules), "--measure", "--top", "3")
        self.assertEqual(len(self.browser.texts("#plans tbody tr")), 6)
        self.assertEqual(len(self.browser.texts("#space .node")), 6)
        self.assertIn("measured time", self.text("#estimates svg"))
        self.browser.click("#plans .to-left", 3)
        self.browser.click("#node-2")
        self.assertEqual(self.browser.evaluate("location.hash"), "#left=4&right=3")
        self.assertRegex(self.text(".pane h2"), "^plan 4 cost .* plan 3 cost")
        self.assertTrue(self.browser.texts(".removed") and self.browser.texts(".added"))
        self.assertIn("swap (", self.text("#derivations details[open]"))
        self.assertIn("</script><b x='1'>", self.text("#derivations"))
        self.assertEqual(self.browser.texts("b"), [])

    def test_compared_rule_sets_have_a_tab_each(self) -> None:
        self.open("compare", QUERY, "--disable", "grouping", "--against", "none")
        self.browser.click("#tabs a", 1)
        self.assertEqual(self.text("#tabs [aria-current]"), "default without grouping")
        self.assertTrue(self.browser.texts("#timeline .firing"))

    def test_arrow_keys_step_through_every_firing(self) -> None:
        stages = json.loads(self.xqopt(QUERY, "--steps", "--emit", "json").stdout)["stages"]
        self.open(QUERY)
        for number, stage in enumerate(stages[1:], 1):
            self.browser.press("ArrowRight")
            rule = stage["rules"][0]["name"]
            self.assertEqual(self.browser.evaluate("location.hash"), f"#step={number}")
            self.assertIn(f"rule {rule}", self.text("#change pre"))
            self.assertTrue(self.browser.texts(".removed") and self.browser.texts(".added"), rule)
        self.assertIn("?", self.text("#change th"))
        for key in ["ArrowRight", "ArrowLeft"]:
            self.browser.press(key)
        self.assertEqual(self.text("#position"), f"step {len(stages) - 2} of {len(stages) - 1}")

    def test_a_link_opens_its_step(self) -> None:
        positions = {"#step=3": "step 3", "#phase=2": "phase 2", "#step=x": "step 0"}
        for fragment, position in positions.items():
            self.open(QUERY, fragment=fragment)
            self.assertRegex(self.text("#position"), f"^{position} of")

    def test_a_click_shows_properties_source_and_rows(self) -> None:
        self.open(QUERY, "-c", DOCUMENT)
        boxes = self.browser.texts(".box")
        self.browser.click(".box", next(i for i, text in enumerate(boxes) if "$book: /" in text))
        self.assertRegex(self.text("#operator"), r"UnnestMap.*4 rows.*\$book: element.*\.xq:2:")
        self.assertIn("$book in /library/books/book", self.text("#query mark"))

    def test_plans_pan_and_zoom(self) -> None:
        self.open(QUERY)
        first = self.browser.rectangles(".box")[0]
        self.browser.drag(first["x"] + 9, first["y"] + 9, right=40)
        self.assertAlmostEqual(self.browser.rectangles(".box")[0]["x"], first["x"] + 40, delta=1)
        self.assertEqual(self.browser.texts(".selected"), [])
        self.browser.mouse("mouseWheel", first["x"], first["y"], deltaX=0, deltaY=-200)
        self.browser.evaluate("0")
        self.assertGreater(self.browser.rectangles(".box")[0]["width"], 1.2 * first["width"])

    def test_algebras_stand_side_by_side_and_no_boxes_overlap(self) -> None:
        self.open("compare", QUERY, "-c", DOCUMENT)
        algebras = self.algebras()
        self.assertEqual(self.browser.texts(".pane h2 a"), algebras)
        self.assertIn("equals Core", self.text("#change"))
        window = self.browser.evaluate("innerWidth")
        self.assertLessEqual(self.browser.rectangles(".pane")[-1]["right"], window + 1)
        for number in range(1, len(algebras) + 1):
            boxes = self.browser.rectangles(f".pane:nth-child({number}) .box")
            self.assertGreater(len(boxes), 3)
            self.assertFalse(any(overlap(a, b) for a, b in itertools.combinations(boxes, 2)))
        self.browser.click(".pane h2 a", 1)
        self.browser.evaluate("0")
        self.browser.press("ArrowRight")
        self.assertEqual(self.browser.evaluate("location.hash"), f"#algebra={algebras[1]}&step=1")

    def test_one_plan_takes_the_room_of_all_and_gives_it_back(self) -> None:
        self.open("compare", QUERY, "-a", "nal,rel")
        for expected in [[False, True], [True, True]]:
            self.browser.click(".pane:nth-child(2) button:last-child")
            self.assertEqual([p["width"] > 0 for p in self.browser.rectangles(".pane")], expected)

    def test_a_listed_rule_leads_to_its_first_firing(self) -> None:
        self.open(QUERY, fragment="#phase=2")
        rule = self.browser.texts("#change a")[-1].split()[0]
        self.browser.click("#change a", -1)
        self.browser.evaluate("0")
        self.assertRegex(self.text("#change h2"), f"^{rule} phase")

    def test_a_users_text_stays_text(self) -> None:
        self.open("-e", AWKWARD_QUERY)
        self.assertEqual(self.text("#query"), AWKWARD_QUERY)
        self.assertIn(AWKWARD, self.text(".box"))
        self.assertEqual(self.browser.texts("b"), [])


if __name__ == "__main__":
    unittest.main()
