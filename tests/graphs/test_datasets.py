"""Named data sets: the user's folder, then the cache, then a download from loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import networkx as nx
import pytest

from critnode import CritnodeError, read_graph
from critnode.graphs import dataset_names, dataset_path, datasets, read_costs
from graph_files import edge_set, edges_of
from support import needs_data

CONTENT = b"1 2\n2 3\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.send_response(self.server.status)
        self.end_headers()
        self.wfile.write(self.server.content)

    def log_message(self, *_):
        """Keep the tests' output clean."""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(datasets.platformdirs, "user_cache_dir", lambda _: tmp_path / "cache")
    return tmp_path / "cache" / "datasets"


@pytest.fixture
def server(cache, monkeypatch):
    """A server of the only published data set, "tiny"."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.content = 0, 200, CONTENT
        url = f"http://127.0.0.1:{server.server_port}/tiny.txt"
        tiny = datasets.Published("tiny.txt", hashlib.sha256(CONTENT).hexdigest(), url)
        monkeypatch.setattr(datasets, "published", lambda: {"tiny": tiny})
        monkeypatch.delenv("CRITNODE_DATA", raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_data_set_is_downloaded_once_and_again_if_the_copy_is_damaged(server, cache):
    assert edges_of(read_graph("tiny")) == edges_of(read_graph("tiny")) == edge_set("1-2 2-3")
    assert server.requests == 1
    (cache / "tiny.txt").write_text("1 2\n")
    assert (read_graph("tiny").edge_count, server.requests) == (2, 2)


def test_the_users_folder_comes_first_and_is_checked(server, saved, monkeypatch):
    path = saved(CONTENT, "tiny.txt")
    monkeypatch.setenv("CRITNODE_DATA", str(path.parent))
    assert dataset_path("tiny") == path
    path.write_text("1 2\n")
    with pytest.raises(CritnodeError, match="checksum differs"):
        read_graph("tiny")
    assert server.requests == 0


@pytest.mark.parametrize(("status", "content"), [(404, CONTENT), (200, b"7 8\n")])
def test_a_failed_download_says_which_file_to_put_where(status, content, server, cache):
    server.status, server.content = status, content
    with pytest.raises(CritnodeError, match=r"save http://127\.0\.0\.1.*CRITNODE_DATA") as caught:
        read_graph("tiny")
    assert str(cache / "tiny.txt") in str(caught.value)
    assert not list(cache.iterdir())


def test_without_a_network_the_message_is_the_same(server, monkeypatch):
    def refuse(*_):
        raise OSError("Network is unreachable")

    monkeypatch.setattr("socket.socket.connect", refuse)
    with pytest.raises(CritnodeError, match=r"could not download.*tiny\.txt"):
        read_graph("tiny")


def test_a_file_outranks_a_data_set_of_its_name(saved, monkeypatch):
    monkeypatch.chdir(saved(CONTENT, "karate").parent)
    assert read_graph("karate").node_count == 3


def test_the_graphs_of_networkx_are_known_by_name_and_as_files(cache):
    expected = edge_set(nx.les_miserables_graph().edges)
    assert edges_of(read_graph("lesmis")) == expected
    assert edges_of(read_graph(dataset_path("lesmis"))) == expected


@needs_data
def test_every_published_graph_is_read_with_its_costs():
    for name in sorted(set(dataset_names()) & set(datasets.published()) - {"krebs"}):
        if not datasets.published()[name].url.count("/2022.0130/"):
            continue
        graph, words = read_graph(name), dataset_path(name).read_text().split()
        assert list(graph.labels) == list(range(int(words[2 if words[0] == "p" else 0])))
        if f"{name}-costs" in dataset_names(costs=True):
            costs = dataset_path(f"{name}-costs").read_text().split()
            assert read_costs(f"{name}-costs", graph).tolist() == list(map(float, costs))


@needs_data
@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("krebs", (62, 153)),
        ("powergrid", (4941, 6594)),
        ("dolphins", (62, 159)),
        ("dimacs9-NY", (264_346, 365_050)),
        ("com-amazon", (334_863, 925_872)),
        ("jazz", (198, 2742)),
        ("Erdos971", (429, 1312)),
        ("H.Pylori", (706, 1392)),
        ("cond-mat", (16_726, 47_594)),
    ],
)
def test_published_sizes(name, size):
    graph = read_graph(name)
    assert (graph.node_count, graph.edge_count) == size
