"""The pages and the report, used with keys and clicks in one Chromium."""

from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import networkx as nx
import numpy as np
import pytest
from made_runs import runs, store_in
from playwright.sync_api import sync_playwright
from typer.testing import CliRunner

import critnode
from browsing import BROWSER, NARROW, RING, WIDE, Tab, number
from critnode import CNP
from critnode.cli.app import app
from critnode.exports import scene
from support import pairs_without, sizes_without

pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome is installed")

MARKUP = "</script><img src=x onerror=document.title=1><b>&amp;"
KARATE = nx.karate_club_graph()
NOTE_TAKEN_KEYS = """() => {
  window.taken = [];
  addEventListener("keydown", (event) => event.defaultPrevented && taken.push(event.key));
}"""
ROW = "#list tbody tr"
QUICK = {"max_evaluations": 300, "seed": 1, "workers": 1}


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    """Not for the session, as Playwright keeps an event loop running in this thread."""
    flags = ["--disable-background-networking", "--disable-gpu", "--enable-unsafe-swiftshader"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=flags)
        yield Tab(browser.new_page(offline=True), tmp_path_factory.mktemp("tab"))
        browser.close()


@pytest.fixture
def opened(tab, tmp_path):
    def opened(found, **options):
        critnode.plot(found, tmp_path / "page.html", **options)
        return tab.open(tmp_path / "page.html")

    return opened


def tree(nodes):
    """With hubs, so that it falls apart within the first few removals."""
    return nx.barabasi_albert_graph(nodes, 1, seed=1)


@pytest.fixture(scope="module", params=["small", "webgl", "discs"])
def drawn_order(request, tmp_path_factory):
    graph = tree({"small": 200, "webgl": 2010, "discs": 600}[request.param])
    if request.param == "webgl":
        places = {node: {"x": node * 29 % 50, "y": node * 29 // 50 % 42} for node in graph}
        nx.set_node_attributes(graph, places)
    found = critnode.dismantle(graph, strategy="degree", against=["random"], seed=1)
    file = tmp_path_factory.mktemp("order") / "page.html"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scene, "_MOST_NODES", 500)
        critnode.plot(found, file, name="tree")
    return request.param, file, graph, found


@pytest.fixture
def order(tab, drawn_order):
    """The graph and its order, whose page is opened afresh, as tests may run in any order."""
    kind, file, graph, found = drawn_order
    tab.open(file)
    assert (tab.traces[0]["type"] == "scattergl") == (kind == "webgl")
    assert ("a disc is" in tab.text("#legend")) == (kind == "discs")
    return graph, found


def test_a_row_takes_its_own_keys_and_leaves_the_others(tab, order):
    first, second, third = map(str, order[1].order[:3])
    tab.page.evaluate(NOTE_TAKEN_KEYS)
    tab.press("Tab", on="#after")
    assert tab.focused == first
    tab.press("Tab", "Enter")
    assert tab.focused == second and tab.label == [second, "deleted, step 2"]
    tab.press("ArrowDown")
    assert tab.focused == tab.label[0] == third
    tab.press("Escape", "Control+f", "Control+Home", "Shift+Tab")
    assert tab.focused == second and not tab.label
    assert tab.page.evaluate("taken") == ["Enter", "ArrowDown"]


def test_a_row_marks_its_node_for_good_and_keeps_the_zoom(tab, order):
    first, second = map(str, order[1].order[:2])
    whole = tab.span
    tab.click("#zoom-in")
    zoomed = tab.span
    tab.click(ROW, 1)
    assert tab.span == pytest.approx(zoomed) and zoomed < whole / 1.5
    assert tab.middle(RING) == pytest.approx(tab.middle("#network"), abs=2)
    assert tab.hover_text(*tab.middle(RING))[0] == second
    tab.click("#see-all")
    assert tab.span == pytest.approx(whole)
    assert tab.label[0] == second == tab.text("#list [aria-current=true] td:nth-child(2)")
    dot = tab.middle(RING)
    tab.click(ROW, 0)
    assert tab.label[0] == first
    tab.click_at(*dot)
    assert tab.label[0] == second


def test_the_slider_has_the_curves_scale_and_reaches_each_step(tab, order):
    graph, found = order
    fallen = next(at for at, left in enumerate(found.curve, 1) if left < len(graph) / 10)
    left, right = np.add(tab.box("#slider")[:, 0], [9, -9])  # half a thumb
    tab.click_at(left + 0.6 * (right - left), tab.middle("#slider")[1])
    step = number(tab.figures["nodes deleted"])
    end = number(tab.text("#ends [aria-pressed=true]").split()[1])
    assert step == pytest.approx(0.6 * end, abs=0.6) and end / 5 < fallen < end
    dot = tab.middle("#curve .trace:last-child .point")[0]
    assert dot == pytest.approx(left + step / end * (right - left), abs=1.5)
    tab.press("Home", "PageUp", "ArrowRight", on="#slider")
    assert tab.column("list", 2) == list(map(str, found.order[:11]))
    assert number(tab.figures["largest component"]) == max(sizes_without(graph, found.order[:11]))
    assert tab.traces[-1]["count"] == 11


def test_an_order_is_named_and_has_the_curves_and_areas_of_its_rivals(tab, order):
    assert tab.page.title() == tab.text("h1") == "tree: the order of removal"
    assert tab.text("#question").endswith("deleted to lower the largest component soonest?")
    assert tab.axis_titles("curve") == ["deleted nodes", "largest component"]
    own, rival = (text.split(": area ") for text in tab.texts("#curves li")[:2])
    assert (own[0], rival[0]) == ("this order (degree)", "random, mean and 5 to 95%")
    areas = [order[1].area, order[1].against["random"].area]
    assert [number(own[1]), number(rival[1])] == pytest.approx(areas, abs=0.5)
    assert len(tab.texts("#curve path.js-line")) == 4  # with the two sides of the band


def test_on_a_narrow_screen_a_row_brings_its_node_into_view(tab, order):
    tab.press("Home", "PageUp", on="#slider")
    tab.resize(NARROW)
    tab.click(ROW, 9)
    assert tab.label[0] == str(order[1].order[9])
    for part in RING, "#network .annotation:last-child .bg", "#list [aria-current=true]":
        assert (tab.box(part) >= 0).all() and (tab.box(part) <= [400, 601]).all()
    assert tab.page.evaluate("scrollY > 0 && document.documentElement.scrollWidth == 400")


def assert_ranked(tab, graph):
    """The table and the numbers on the network go by what each deletion is worth."""
    removed = list(map(int, tab.column("list", 2)))
    left = pairs_without(graph, removed)
    effects = [pairs_without(graph, set(removed) - {node}) - left for node in removed]
    assert list(map(number, tab.column("list", 3))) == effects == sorted(effects, reverse=True)
    assert tab.texts("#network .annotation") == [str(at + 1) for at in range(len(removed))]
    return removed


def test_a_front_has_ranks_and_a_knee_and_drops_the_label_of_what_is_back(opened):
    front = critnode.pareto(KARATE, 6, "degree", **QUICK)
    tab = opened(front)
    assert assert_ranked(tab, KARATE) != sorted(front.knee.removed)
    assert "the knee" in tab.text("dd") and tab.texts("#curve .annotation") == ["knee"]
    tab.press("End", on="#slider")
    assert set(assert_ranked(tab, KARATE)) == set(front.points[-1].removed)
    assert "the knee" not in tab.text("dd")
    (last,) = set(front.points[-1].removed) - set(front.points[-2].removed)
    tab.click(ROW, tab.column("list", 2).index(str(last)))
    assert tab.label[0] == str(last)
    tab.click("#back")
    assert not tab.label and not tab.texts(RING)
    whole = tab.span
    tab.page.mouse.move(*tab.middle("#network"))
    tab.page.mouse.wheel(0, -100)
    tab.page.wait_for_function("() => state.view")
    tab.click("#knee")
    assert tab.span < whole
    assert number(tab.figures["connected pairs"]) == front.knee.objective


def test_runners_up_are_ranked_and_an_item_leads_to_a_case_that_has_it(opened):
    result = critnode.solve(CNP(KARATE, 2), top=6, workers=1)
    tab = opened(result)
    tab.press("Enter", on="#top tbody tr")
    for case in result.top:
        assert set(assert_ranked(tab, KARATE)) == set(case["removed"])
        tab.press("ArrowDown")
    tab.press("Tab", "End")
    assert tab.label[0] == tab.column("occurrences", 2)[-1] in tab.column("list", 2)


def test_a_defence_marks_its_measures_and_ranks_its_attacks(opened):
    plan = critnode.defend(CNP(KARATE, 2), harden=2, seed=1, workers=1, max_evaluations=3000)
    tab = opened(plan)
    assert "Which 2 nodes should be hardened, so that the worst attack" in tab.text("#question")
    assert assert_ranked(tab, KARATE) == plan.worst.removed
    assert tab.axis_titles("curve") == ["hardened nodes", "connected pairs"]
    assert {"hardened nodes", "nodes of the worst attack"} < set(tab.texts("#legend li"))
    tab.press("Enter", "Tab", on="#measures tbody tr")
    assert tab.label == [str(plan.hardened[0]), "hardened"]
    assert tab.focused == str(plan.hardened[1])
    tab.click("#before")
    assert not tab.label and assert_ranked(tab, KARATE) == plan.before.removed


def test_a_command_names_its_file_and_says_what_is_by_value(tab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.relabel_nodes(nx.path_graph(5), {2: MARKUP})
    nx.set_node_attributes(
        graph, dict(zip(graph, [1.5, 2.0, 9.0, 4.0, 8.25], strict=True)), "demand"
    )
    nx.write_graphml(graph, "a&amp;b.graphml")
    line = "solve ./a&amp;b.graphml --budget 1 --values demand --objective outbreak --chance 1"
    CliRunner().invoke(app, f"{line} --max-evaluations 30 --seed 1 --workers 1 --plot a.html")
    tab.open(tmp_path / "a.html").click(ROW)
    assert tab.page.title() == "a&amp;b.graphml: 1 critical node"
    assert tab.hover_text(*tab.middle(RING))[0] == MARKUP
    assert tab.label[0] == MARKUP[: len(tab.label[0]) - 1] + "…" and "<img" in tab.label[0]
    assert tab.column("list", 2) == [MARKUP] and not tab.texts("img")
    figures = tab.figures
    assert "mean outbreak by value" in figures and "value" in tab.text("#legend")
    assert (figures["largest component by value"], figures["most nodes in a component"]) == (
        "12.25",
        "2",
    )
    assert tab.axis_titles("chart").count("cases by value") == 2
    assert tab.texts("#spreads li") == tab.column("against", 2)


def test_a_map_of_losses_is_in_one_piece_and_has_the_legends_scale_at_all_steps(opened):
    demand = {"well": 0, "a": 100, "b": 25, "c": 64}
    graph = nx.star_graph(list(demand))
    objective = {"name": "supply", "sources": ["well"]}
    options = {"objective": objective, "values": demand, "delete": "edges"}
    for at, longitude in enumerate([179, 178, -179, -177]):
        graph.nodes[list(demand)[at]].update(lon=longitude, lat=at % 2)
    tab = opened(critnode.pareto(graph, 3, costs=[3, 1, 9], **options, **QUICK))
    widest = np.ptp(tab.box("#legend .shade")[:, 0])
    assert tab.text("#legend li:has(.shade)").startswith("100 lost by value")
    for keys, lost in (["Home", "ArrowRight"], 25), (["End"], 100):
        tab.press(*keys, on="#slider")
        assert number(tab.figures["lost by value"]) == lost
        drawn = np.ptp(tab.box("#network .point[style*='opacity: 0.35']")[:, 0])
        assert (drawn / widest) ** 2 == pytest.approx(lost / 100, rel=0.02)
    assert tab.text("#curves li:has(.ring)").endswith("by value")
    well, west, east, further = tab.page.evaluate("x")  # whose map lies across 180 degrees
    assert west < well < east < further


def test_a_report_of_many_strategies_has_means_and_links_and_says_what_is_cut(tab, tmp_path):
    means = {("grid", f"s{at}"): [100 + at, 102 + at] for at in range(14)}
    store_in(tmp_path, runs(means))
    tab.open(critnode.report(tmp_path))
    assert tab.text(".question") == "Which strategy does best on grid?"
    assert tab.texts("#results + .frame td") == ["grid", *(str(101 + at) for at in range(14))]
    links = tab.page.locator("a[href]").evaluate_all("all => all.map((link) => link.href)")
    linked = {Path(url2pathname(urlparse(link).path)) for link in links}
    assert linked == {*tmp_path.glob("*/*.*"), tmp_path / "results.csv"}
    hint = tab.page.locator("#results + .frame .across")
    tab.resize(WIDE | {"width": 1200})
    assert not hint.is_visible()
    tab.resize(NARROW)
    tab.click("#convergence summary")
    assert hint.is_visible() and tab.page.evaluate("document.documentElement.scrollWidth") == 400
    assert 9 * np.ptp(tab.box("#convergence img")[:, 0]) / 720 >= 11  # letters of 9 in 720 points
    tab.press("ArrowRight", on="#results + .frame .scroller")
    tab.page.wait_for_function("() => document.activeElement.scrollLeft > 0")
