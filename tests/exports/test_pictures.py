"""Maps, layouts, discs and the page."""

import html
import json
import shutil
import subprocess

import matplotlib.style
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from scipy.spatial.distance import pdist

import critnode
from critnode import CNP, CritnodeError
from critnode.exports import scene
from critnode.exports.removal import Removal

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
MARKUP = "</script><img src=x onerror=document.title=1><b>&amp;"


def solved(graph, budget, **variants):
    return critnode.solve(CNP(graph, budget, **variants), "degree", seed=1)


def scene_of(result):
    removal = Removal.of(result)
    return scene.scene_of(removal.problem.items, removal.ranked, removal.value)


def streets(kind="lon"):
    graph = nx.grid_2d_graph(4, 3)
    for (across, up), facts in graph.nodes(data=True):
        x, y = 10 + across, 59 + up
        facts |= {"lon": {"lon": x, "lat": y}, "x": {"x": x, "y": y}, "pos": {"pos": (x, y)}}[kind]
    return graph


@pytest.mark.parametrize("kind", ["lon", "x", "pos"])
def test_a_map_marks_the_deleted_nodes_where_they_are(kind):
    result = solved(streets(kind), 2)
    _, after = critnode.plot(result).axes
    marks = {mark.get_text(): mark.xy for mark in after.texts}
    assert marks == {str(n): (10 + x, 59 + y) for n, (x, y) in enumerate(result.removed, 1)}
    assert after.get_aspect() == pytest.approx(2 if kind == "lon" else 1)  # at 60 degrees north


def test_a_node_without_a_place_goes_between_its_neighbours():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: {"x": 0, "y": 0}, 2: {"x": 4, "y": 2}})
    assert scene_of(solved(graph, 1)).places[1] == 2 + 1j


def test_geojson_has_every_node_and_edge_at_its_place(tmp_path):
    result = critnode.solve(CNP(streets(), 2, delete="edges"), max_evaluations=100, seed=1)
    critnode.save(result, tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    kinds = [feature["geometry"]["type"] for feature in features]
    assert (kinds.count("Point"), kinds.count("LineString")) == (12, 17)
    cut = [f["geometry"]["coordinates"] for f in features if f["properties"].get("removed")]
    assert sorted(cut) == sorted([[10 + x, 59 + y] for x, y in edge] for edge in result.removed)


def test_a_layout_keeps_neighbours_near_and_nodes_apart():
    drawn = scene_of(solved(nx.connected_watts_strogatz_graph(900, 4, 0.02, seed=1), 30))
    gaps = pdist(np.column_stack([drawn.places.real, drawn.places.imag]))
    assert drawn.kind == "layout"
    assert np.median(np.abs(np.diff(drawn.places[drawn.edges]))) < np.median(gaps) / 8
    assert gaps.min() > 2 * drawn.radii.max()


def test_a_network_too_large_to_lay_out_is_drawn_as_its_components(monkeypatch):
    monkeypatch.setattr(scene, "_MOST_NODES", 10)
    graph = nx.disjoint_union_all(map(nx.path_graph, (40, 10, 10)))
    graph.add_edges_from(("hub", end) for end in (0, 40, 50))
    result = solved(graph, 1)
    drawn = scene_of(result)
    assert drawn.radii[:3] ** 2 / drawn.radii[1] ** 2 == pytest.approx([4, 1, 1])
    assert drawn.edges.tolist() == [[0, 3], [1, 3], [2, 3]]
    assert sorted(t.get_text() for t in critnode.plot(result).axes[1].texts) == [
        "1",
        "10",
        "10",
        "40",
    ]


def test_the_numbers_of_crowded_deletions_do_not_cover_each_other():
    graph = nx.complete_graph(30)
    nx.set_node_attributes(graph, {n: {"x": n**8, "y": (n % 2) * n**8} for n in graph})
    figure = critnode.plot(solved(graph, 12))
    figure.draw_without_rendering()
    boxes = [mark.get_bbox_patch().get_window_extent() for mark in figure.axes[1].texts]
    assert len(boxes) == 12
    assert pdist([box.get_points().mean(axis=0) for box in boxes]).min() > 0.9 * boxes[0].width


def test_each_kind_of_answer_is_drawn_on_given_axes():
    graph, limits = nx.path_graph(7), {"max_evaluations": 200, "seed": 1}
    answers = (
        solved(graph, 1),
        critnode.pareto(graph, **limits),
        critnode.dismantle(graph, **limits),
    )
    figure = Figure()
    for found, axes in zip(answers, figure.subplots(1, 3), strict=True):
        assert critnode.plot(found, ax=axes) is figure
        assert axes.lines
    assert len(figure.axes) == 3
    with pytest.raises(CritnodeError, match="should be matplotlib's axes"):
        critnode.plot(answers[0], ax=figure)


def test_the_users_style_does_not_reach_a_file(tmp_path):
    result = solved(nx.star_graph(3), 1)
    critnode.plot(result, tmp_path / "plain.png")
    with matplotlib.style.context("dark_background"):
        critnode.plot(result, tmp_path / "dark.png")
    assert np.array_equal(imread(tmp_path / "plain.png"), imread(tmp_path / "dark.png"))


def test_letters_that_no_font_has_are_reported(tmp_path, caplog):
    critnode.plot(solved(nx.star_graph(["\U00013000\U000f0001", "a", "b"]), 1), tmp_path / "a.png")
    assert "no installed font" in caplog.text


def test_a_graph_without_nodes_is_refused():
    with pytest.raises(CritnodeError, match="no nodes to draw"):
        critnode.plot(solved(nx.Graph(), 0))


@pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome is installed")
def test_a_browser_follows_the_slider_and_shows_markup_as_text(tmp_path):
    graph = nx.relabel_nodes(nx.path_graph(7), {3: MARKUP})
    found = critnode.dismantle(graph, max_evaluations=500, seed=1)
    critnode.plot(found, tmp_path / "answer.html")
    (tmp_path / "probe.html").write_text("""
        <iframe src="answer.html" width=1200 height=700 onload="probe(this.contentWindow)"></iframe>
        <script>async function probe({ document: page, Plotly }) {
          const slider = page.getElementById("slider"), network = page.getElementById("network");
          const settled = () => new Promise((done) => setTimeout(done, 300));
          const texts = (kind) => [...page.querySelectorAll(kind)].map((cell) => cell.textContent);
          const seen = [];
          for (const step of [3, 1]) {
            slider.value = step;
            slider.dispatchEvent(new Event("input"));
            await settled();
            seen.push([texts("td:nth-child(2)"), network.data.at(-2).x.length]);
          }
          page.querySelector("tbody tr").click();
          await settled();
          seen.push(texts(".hovertext .line")[0], page.images.length);
          document.body.textContent = JSON.stringify(seen);
        }</script>""")
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
    line = [BROWSER, *flags.split(), "--allow-file-access-from-files", "--virtual-time-budget=5000"]
    line += [f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "probe.html").as_uri()]
    page = subprocess.run(line, capture_output=True, encoding="utf-8", timeout=120).stdout
    seen = json.loads(html.unescape(page.partition("<body>")[2].partition("</body>")[0]))
    assert seen == [[list(map(str, found.order[:3])), 4], [[MARKUP], 6], MARKUP, 0]
