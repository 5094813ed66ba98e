"""A table is read as what it is, or else the message says what it looks like."""

import io
import itertools
import random
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from topology_files import assert_read, links_of, network_in, pairs, refusal

RING = "0-1 1-2 2-3 3-4 4-0"
KITE = "1-2 2-3 3-4 4-1 1-3"
KITE_ROWS = "1 2\n2 3\n3 4\n4 1\n1 3\n"
TRIANGLE = "a-b b-c c-a"


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("from,from_port,to,to_port\na,-,b,eth0\nb,eth1,c,eth0\nc,eth1,a,eth2", TRIANGLE),
        ("from port to port2\na - b eth0\nb eth1 c eth0\nc eth1 a eth2", TRIANGLE),
        ("from to km\na -> b 1\nb -> c 2\nc -> a", TRIANGLE),
        ("from,to\nCore,Rack # 2\nCore,Rack # 3\nCore,Rack", "Core-Rack_#_2 Core-Rack_#_3 Core-Rack"),
        (
            "from;to\nBig Rack # 2;Core\nBig Rack # 3;Core\nBig Rack # 4;Core\nHall # east;Core",
            "Core-Big_Rack_#_2 Core-Big_Rack_#_3 Core-Big_Rack_#_4 Core-Hall_#_east",
        ),
        ("from,to\nCore,Rack # east\nCore,Rack # west", "Core-Rack_#_east Core-Rack_#_west"),
        ('from,to\nb,"a # spare"\nb,a', "b-a_#_spare b-a"),
        ("from,to,km # lengths\na,b,1 # old\nb,c,2\nc,a,3", TRIANGLE),
        ("a b # one, two\nb c # three, four\nc a", TRIANGLE),
        ("from  to  km\n\ta \t\t b\t 1\n\tb \t\t c\t 1\n\tc \t\t a\t 1", TRIANGLE),
        ("a\t\tb\nb c\nc\ta", TRIANGLE),
        (KITE_ROWS.replace("\n", "\t0.9\n"), KITE),
        (KITE_ROWS.replace(" ", "\t").replace("\n", " 7\n"), KITE),
        (",,\n,from,to\n,a,b\n,b,c\n,c,a", TRIANGLE),
        (",source,target\n0,a,b\n1,b,c\n2,c,a", TRIANGLE),
        ("Leaf 1\tSpine 1\nLeaf 2\tSpine 1", "Leaf_1-Spine_1 Leaf_2-Spine_1"),
        ("[[1 2]\n [2 3]\n [3 4]\n [4 1]\n [1 3]]", KITE),
        # Weighted lists that come close to a matrix, an adjacency list or a line of counts
        ("0 1 1\n1 2 1\n2 0 1", "0-1 1-2 2-0"),
        ("1 2 10 0.9\n2 3 10 0.9\n3 4 10 0.9\n4 1 10 0.9", "1-2 2-3 3-4 4-1"),
        ("0 1 1\n0 1 1\n0 1 1", "0-1 0-1 0-1"),
        ("from,to\nNorth,East\nEast,North East", "North-East East-North_East"),
        ("km from to\n7\ta\tb\n7\tb\tc\n7\tc\ta", TRIANGLE),
        ("s 1\n1 2\n2 3", "s-1 1-2 2-3"),
        ("s1 h1\ns2 h2\ns1 s2", "s1-h1 s2-h2 s1-s2"),
        ("1 2\n2 3\n3 1\n#\n1 2", "1-2 2-3 3-1 1-2"),
    ],
)
def test_cells_and_delimiters(tmp_path, text, links):
    assert_read(tmp_path, text, links)


@pytest.mark.parametrize("seed", range(4))
def test_no_ordinary_edge_list_is_refused_or_taken_for_something_else(tmp_path, seed):
    rng = random.Random(seed)
    for _ in range(60):
        count, first, delimiter = rng.randint(5, 9), rng.randint(0, 1), rng.choice(" \t,")
        graph = nx.random_labeled_tree(count, seed=rng)
        graph.add_edges_from(rng.sample(range(count), 2) for _ in range(rng.randint(0, count)))
        value = rng.choice([lambda: [], lambda: [1], lambda: [rng.randint(1, 9)], lambda: [rng.randint(1, 99), 0.9]])
        rows = [[a + first, b + first, *value()] for a, b in sorted(graph.edges)]
        network, _ = network_in(tmp_path, "\n".join(delimiter.join(map(str, row)) for row in rows))
        assert links_of(network) == Counter(frozenset(map(str, row[:2])) for row in rows), rows


@pytest.mark.parametrize(
    "counts",
    ["4 5", "5 4", "4", "5", "4\n5", "4 4 5", "4 5 0", "5 4 1", "4 1 5"],
    ids=lambda text: text.replace("\n", "/"),
)
def test_a_line_of_counts_is_no_link(tmp_path, counts):
    assert_read(tmp_path, f"{counts}\n{KITE_ROWS}", KITE, "counts of nodes and links")


@pytest.mark.parametrize(
    ("text", "links", "warning"),
    [
        ("5 4\n" + KITE_ROWS.replace("\n", " 9\n"), KITE, "counts"),
        ("4 4 5\n" + KITE_ROWS.replace("\n", " 9\n"), KITE, "counts"),
        ("3 3\na b\nb c\nc a", TRIANGLE, "counts"),
        ("3 4\n1 2\n2 3\n4 1", "3-4 1-2 2-3 4-1", "may hold counts"),
        ("9 5\n" + KITE_ROWS, "9-5 " + KITE, "may hold counts"),
        ("0,1\na,b\nb,c\nc,a", TRIANGLE, "header that pandas writes"),
        ("0,1\n0,1\n1,2", "0-1 0-1 1-2", "pandas writes this header"),
        ("0,1,2\n1,2,0.5\n2,3,0.5", "0-1 1-2 2-3", "pandas writes this header"),
        ("1 2.0\n2 3.0\n1 3.0", "1-2.0 2-3.0 1-3.0", "read as two nodes"),
        ("0,1,3\n1,2,1\n2,3,2\n3,4,1", "0-1 1-2 2-3 3-4", "may be an index"),
        ("Our three links\n1\t2\t7\n2\t3\t7\n3\t1\t7", "1-2 2-3 3-1", "taken for a title"),
        ("u v\na b\nb c\nc a", "u-v " + TRIANGLE, "if it is a header"),
        ("a b fibre\nb c copper\nc a fibre", TRIANGLE, "names with spaces"),
        ("0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1", RING, "may be an adjacency list"),
        ("0 1 5\n2 0 3\n1 2 0", "0-1 2-0 1-2", "may be an adjacency matrix"),
        ("from,to\na,b # main\nb,c\nc,a", TRIANGLE, "'# main' was taken for a comment"),
        ("from,to\na,b\nb,c\nc,a\na,-", TRIANGLE, "names a node and no link"),
        *((f"from,to\na,b\na,{no}", f"a-b a-{no}", "if it stands for none") for no in ("N/A", "NULL", "nan", "?")),
        ("from,to\ns1,s2.example.com\ns2,s3", "s1-s2.example.com s2-s3", "read as two nodes"),
        ("from,to,Qty\na,b,1\nb,c,2", "a-b b-c", "net:3: was read as one link"),
    ],
)
def test_an_ambiguous_table_gets_a_warning(tmp_path, text, links, warning):
    assert_read(tmp_path, text, links, warning)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("Aby,+N1 Bly,+N2 2\nBly,+N2 Cly,+S3 1", {"format": "edges"}, "net:1: would link 'Aby' and '+N1 Bly', but"),
        ("a b\t0.9\nb c\t0.9", {}, "`delimiter: space` or `delimiter: tab`"),
        ("hub\ta 0.9\nhub\tb 0.8", {}, "`delimiter: space` or `delimiter: tab`"),
        ("1 2,7\n2 3,8.5", {}, "`delimiter: space` or `delimiter: comma`"),
        ("from,to\na,b\nb;c\nc,a", {}, "net:3: 'b;c' has another delimiter"),
        ("a b\nb c\nc d\nd e\ne,a", {}, "net:5: 'e,a' has another delimiter"),
        ("a~b\nb~c", {}, "one cell in each row"),
        ("Port Ash Port Elm {}\nPort Ash Oakham {}", {}, "net:1: has 4 words for the two ends"),
        ("a Rack 2 {'km': 1}", {"format": "edges"}, "put names that have spaces in quotes"),
        ("New York Boston\nBoston Chicago", {}, "has the node 'Boston' after the two ends"),
        ("from to\nNew York Boston", {}, "put a name that has spaces in quotes"),
        (
            "Dear colleague, here are\nthe links that you asked me for\nand more\nsoon\nor not",
            {},
            "not look like a link",
        ),
        ("Here\tThere\tKind\na\tb\tfibre\nb\tc\tfibre", {}, "say which of 'Here', 'There', 'Kind'"),
        ("a b c d\nb c d\nc d", {}, "`format: adjacency_list`"),
        ("0 1 2 3\n1 4 5\n2 6", {}, "may be an adjacency list"),
        ("0 4 5 6\n1 4 5 6\n2 4 5 6\n3 4 5 6", {}, "may be an adjacency list"),
        ("a 2\nb {}\nc {}\nb 0\nc 0", {}, "multiline adjacency lists"),
        ("10 20\n1 2 0.5\n2 3 0.5\n3 1 1", {}, "seems to hold counts, but the rows below have 3 nodes and 3 links"),
        (",0,1\n0,a,b\n1,b,c\n2,c,a", {}, "`columns: {from: 0, to: 1}`"),
        ("0\ta\tb\n1\tb\tc\n2\tc\ta", {}, "after the two ends"),
        ("nodes\n1 hub\n2 east\nlinks\n1 2", {}, "section of nodes"),
        ("[Nodes]\na\nb\n[Edges]\na b", {}, "section of nodes"),
        ("1 hub\n2 east\n3 west\n\n1 2\n2 3", {}, "section of nodes"),
        ("a Hub\nb East\n#\na b", {}, "section of nodes"),
        ("1 0.5 0.5\n2 0.1 0.7\n3 1 1\n1 2\n2 3", {}, "section of nodes"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1", {}, "looks like an adjacency matrix, but it has 3 rows and here 4 columns"),
        ("0 5 0 2\n5 0 3 0\n0 3 0\n2 0 0 0", {}, "net:3: looks like an adjacency matrix, but it has 4 rows and here 3"),
        ("0 5 0 2\n5 0 3 0\n0 ? 0 0\n2 0 0 0", {}, "net:3: looks like an adjacency matrix, but '?' is no number"),
        (",a,b,c\na,0,1,2\nb,1,0,1\nC,2,1,0", {}, "net:4: looks like an adjacency matrix, but 'C' names a row and no"),
        (",a,b,c\nx,0,1,1\ny,1,0,1\nz,1,1,0", {"format": "adjacency_matrix"}, "'x' names a row and no column"),
        ("2 -1 -1 0\n-1 2 -1 0\n-1 -1 3 -1\n0 0 -1 1", {}, "must be 0 or more, not '-1'"),
        (",a,b,c\na,0,1,1\nb,1,0,yes?\nc,1,1,0", {}, "net:3: an entry of an adjacency matrix"),
        ("source,target\na,b;c\nb,a;c\nc,a;b", {}, "net:2: 'b;c' seems to be several nodes"),
        ("1,2\t0.9\n2,3\t0.9", {}, "separate all cells by one delimiter"),
        ("from,to,km\n1 2 5\n2 3 5", {}, "net:2: '1 2 5' has another delimiter"),
        ("from,to\n1,2\n\nid,name\n1,hub", {}, "net:4: seems to head a section of nodes"),
        (",0,1\n0,0,1\n1,1,2\n2,2,3", {}, "the header and the index that pandas writes"),
        (",0,1,2\n0,0,1,5\n1,1,2,5\n2,2,0,5", {}, "the header and the index that pandas writes"),
        ("5\n0 3\n2 0 4", {}, "half an adjacency matrix"),
        (",1,0,1\n,,1,0\n,,,1\n,,,", {}, "half an adjacency matrix"),
        (",,,\n5,,,\n0,3,,\n2,0,4,", {}, "half an adjacency matrix"),
        ("0 1 2 3\n1 0 5 0\n2 5 0 6\n3 0 6 0", {}, "may name the nodes of this adjacency matrix"),
        ("[[0 1 ... 0]\n ...\n [0 1 ... 0]]", {}, "entries left out"),
        ("from,to\na,b\nb,#N/A", {}, "net:3: '#N/A' is no name"),
        ("from,port,to\na,eth0,-", {}, "lacks one of its ends"),
        ("| A | B |\n|---|---|\n| a | b |", {}, "say which of 'A', 'B'"),
        ("|name|x|\n|--|--|\n|a|1|\n\n|from|to|\n|--|--|\n|a|b|", {}, "net:5: starts a second table"),
        ("from | to\n--+--\na | NULL\nNULL | b", {}, "net:4: this link lacks"),
        ("a b", {"delimiter": "commas"}, "must be space, tab, comma, semicolon or one character"),
        ("a b", {"sheet": "Links"}, "`sheet` is for a workbook"),
        ("graph { a -- b }", {"delimiter": "tab"}, "`delimiter` is for a table, but this file is dot"),
        ("a b", {"format": "adjacency_list", "columns": {"from": "a", "to": "b"}}, "`columns` is for a table with"),
    ],
)
def test_what_is_no_edge_list_is_refused_with_what_it_looks_like(tmp_path, text, keys, cause):
    assert cause in refusal(tmp_path, text, **keys)


@pytest.mark.parametrize(
    ("text", "keys", "links"),
    [
        ("A,+1 B,+2 2\nB,+2 C,+3 1", {"delimiter": "Space"}, "A,+1-B,+2 B,+2-C,+3"),
        ("a b\t0.9\nb c\t0.9", {"delimiter": "space"}, "a-b b-c"),
        ("a b\tc\nb a\tc", {"delimiter": "tab"}, "a_b-c b_a-c"),
        ("a~b\nb~c", {"delimiter": "~"}, "a-b b-c"),
        ("from;to\na,1;b,2", {"delimiter": "semicolon"}, "a,1-b,2"),
        ("0,1\n0,1\n1,2", {"columns": {"from": 0, "to": 1}}, "0-1 1-2"),
        ("0,1\n0,1\n1,2", {"format": "edges"}, "0-1 0-1 1-2"),
        ("5 4\n4 1", {"format": "edges"}, "5-4 4-1"),
        ("a b c d\nb c d\nc d", {"format": "adjacency_list"}, "a-b a-c a-d b-c b-d c-d"),
        ("0 5\n5 0", {"format": "adjacency_matrix"}, "0-1"),
        ("0 5\n5 0", {"format": "adjacency_matrix", "merge_directions": False}, "0-1 0-1"),
        ("3 2\n2 1\n1 0", {"name": "net.edges"}, "3-2 2-1 1-0"),
        ("a,b\nb,c", {"name": "net.edgelist"}, "a-b b-c"),
        ("0 1 2 3\n1 4", {"name": "net.adj"}, "0-1 0-2 0-3 1-4"),
    ],
)
def test_an_option_or_the_name_settles_it(tmp_path, text, keys, links):
    assert_read(tmp_path, text, links, **keys)


def printed(matrix, delimiter=" "):
    return "\n".join(delimiter.join(map(str, row)) for row in matrix)


def saved(matrix):
    np.savetxt(text := io.StringIO(), matrix)
    return text.getvalue()


def frame(matrix):
    names = [f"n{index}" for index in range(len(matrix))]
    return pd.DataFrame(matrix, names, names)


NUMBERED = {
    "commas": lambda matrix: printed(matrix, ","),
    "spaces": printed,
    "size above": lambda matrix: f"{len(matrix)}\n{printed(matrix)}",
    "title": lambda matrix: f"Our network\n{printed(matrix)}",
    "print": lambda matrix: str(matrix * 1.0),
    "repr": lambda matrix: np.array_repr(matrix * 1.0, max_line_width=24),
    "lists": lambda matrix: str(matrix.tolist()),
    "matlab": lambda matrix: "A = [" + printed(matrix).replace("\n", "; ") + "];",
    "savetxt": saved,
    "upper": lambda matrix: printed(np.triu(matrix)),
    "lower": lambda matrix: printed(np.tril(matrix), "\t"),
    "lower only": lambda matrix: printed(row[: index + 1] for index, row in enumerate(matrix)),
    "upper only": lambda matrix: printed(row[index:] for index, row in enumerate(matrix)),
    "dashes": lambda matrix: printed(matrix).replace("0", "-"),
    "pandas": lambda matrix: pd.DataFrame(matrix).to_csv(),
    "pandas header": lambda matrix: pd.DataFrame(matrix).to_csv(index=False),
    "pandas index": lambda matrix: pd.DataFrame(matrix).to_csv(header=False),
    "pandas print": lambda matrix: pd.DataFrame(matrix).to_string(),
}
NAMED = {
    "both": lambda matrix: frame(matrix).to_csv(),
    "corner": lambda matrix: frame(matrix).to_csv(index_label="from/to", sep=";"),
    "columns": lambda matrix: frame(matrix).to_csv(index=False),
    "rows": lambda matrix: frame(matrix).to_csv(header=False),
    "no corner": lambda matrix: frame(matrix).to_string(),
    "other order": lambda matrix: frame(matrix).iloc[::-1].to_csv(),
    "blanks": lambda matrix: frame(np.where(np.triu(matrix), matrix.astype(str), "")).to_csv(),
}


@pytest.mark.parametrize("form", [*NUMBERED, *NAMED])
@pytest.mark.parametrize("graph", [nx.path_graph(3), nx.complete_graph(3), nx.star_graph(3), nx.house_graph()], ids=len)
@pytest.mark.parametrize("weight", [1, 7])
def test_adjacency_matrices(tmp_path, form, graph, weight):
    text = (NUMBERED | NAMED)[form](nx.to_numpy_array(graph, sorted(graph), dtype=int) * weight)
    network, warnings = network_in(tmp_path, text)
    prefix = "n" * (form in NAMED)
    assert links_of(network) == pairs(" ".join(f"{prefix}{a}-{prefix}{b}" for a, b in graph.edges))
    assert {float(network.entries[link].attributes["weight"]) for link in network.select("link")} == {weight}
    assert ["one link with that `weight`" in each for each in warnings] == [True] * (weight > 1)


@pytest.mark.parametrize(
    ("text", "links", "warning"),
    [
        ("0 1 0\n0 0 1\n1 0 0", "0-1 1-2 2-0", "from '0' to '1' and not back"),
        ("1 1 0\n1 1 1\n0 1 1", "0-1 1-2", "to itself"),
        ("0 2 0 0\n3 0 1 0\n0 1 0 1\n0 0 1 0", "0-1 1-2 2-3", "with other values"),
        ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0", "1-2 2-3", ""),
        (",10,20,30\n10,0,5,0\n20,5,0,6\n30,0,6,0", "10-20 20-30", "`weight`"),
        ("1 0.9 0\n0.9 1 0.8\n0 0.8 1", "0-1 1-2", "to itself"),
        ("-,5,7\n5,-,3\n7,3,-", "0-1 0-2 1-2", "`weight`"),
        (",a,b\na,0,1\nb,1,0", "a-b", ""),
        (",a,b,c\na,,x,x\nb,x,,X\nc,x,X,", TRIANGLE, ""),
        ("0 1 inf\n1 0 1\ninf 1 0", "0-1 1-2", ""),
    ],
)
def test_matrices_that_are_not_plain(tmp_path, text, links, warning):
    assert_read(tmp_path, text, links, warning)


@pytest.mark.parametrize("form", [*NUMBERED, *NAMED])
def test_weights_of_a_matrix_are_not_taken_for_names(tmp_path, form):
    rng, prefix = np.random.default_rng(0), "n" * (form in NAMED)
    for size in [4, 4, 5, 6] * 3:
        half = np.triu(rng.integers(2, 10, (size, size)) * (rng.random((size, size)) < 0.8), 1)
        network, _ = network_in(tmp_path, (NUMBERED | NAMED)[form](half + half.T))
        assert links_of(network) == pairs(" ".join(f"{prefix}{a}-{prefix}{b}" for a, b in np.argwhere(half)))


def test_a_weight_of_a_matrix_may_be_a_percentage(tmp_path):
    network, _ = network_in(tmp_path, ",a,b,c\na,0%,99.5%,0%\nb,99.5%,0%,90%\nc,0%,90%,0%")
    assert [entry.attributes["weight"] for entry in network.entries.values() if entry.attributes] == ["99.5%", "90%"]


def test_a_matrix_keeps_a_node_with_no_links(tmp_path):
    assert network_in(tmp_path, "0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0")[0].nodes == 4


ADJACENCY = {
    "both ends": lambda graph: printed([node, *graph[node]] for node in graph),
    "commas": lambda graph: printed(([node, *graph[node]] for node in graph), ","),
    "networkx": lambda graph: "#made\n# GMT\n" + "\n".join(nx.generate_adjlist(graph)),
    "colons": lambda graph: printed([f"{node}:", *graph[node]] for node in graph),
    "lists": lambda graph: "\n".join(f"{node}: {list(graph[node])}" for node in graph),
    "arrows": lambda graph: printed([node, "->", *graph[node]] for node in graph),
}


@pytest.mark.parametrize("form", ADJACENCY)
@pytest.mark.parametrize(
    "graph", [nx.petersen_graph(), nx.star_graph(4), nx.complete_graph(4), nx.florentine_families_graph()], ids=len
)
def test_adjacency_lists(tmp_path, form, graph):
    assert_read(tmp_path, ADJACENCY[form](graph), " ".join(f"{a}-{b}" for a, b in graph.edges))


def test_names_with_spaces_in_an_adjacency_list_are_not_split_in_silence(tmp_path):
    def written(*names):
        return "\n".join(nx.generate_adjlist(nx.cycle_graph(names)))

    keys = {"format": "adjacency_list"}
    assert "'New York' may be one name" in refusal(tmp_path, written("New York", "Boston", "San Jose", "Troy"), **keys)
    for names in itertools.permutations(["New York", "Boston", "Miami", "Troy"]):
        assert "'New York' may be one name" in network_in(tmp_path, written(*names), **keys)[1][0]
    assert_read(tmp_path, "core left right\nedge core", "core-left core-right core-edge", **keys)


def test_an_invisible_mark_makes_no_other_node(tmp_path):
    assert_read(tmp_path, "from,to\na,b\N{ZERO WIDTH SPACE}\nb,c", "a-b b-c")


def test_a_matrix_that_lacks_a_row_is_not_offered_as_an_adjacency_list(tmp_path):
    text = "source,1,2,3,4,5\n0,1,0,1,0,1\n1,0,1,0,1,0\n2,0,0,1,0,0\n3,0,0,0,1,0\n4,0,0,0,0,1"
    assert "adjacency_list" not in refusal(tmp_path, text, "net.csv")


def test_more_adjacency_lists(tmp_path):
    assert_read(tmp_path, "0:1,2,3\n1:0\n2:0\n3:0", "0-1 0-2 0-3")
    assert_read(tmp_path, "New York: Boston, Los Angeles\nBoston: New York", "New_York-Boston New_York-Los_Angeles")
    assert_read(tmp_path, "0 1 3\n1 0 2\n2 1 3\n3 0 2", "0-1 1-2 2-3 3-0")
    assert_read(tmp_path, "4\n0 1 2 3\n1 0\n2 0\n3 0", "0-1 0-2 0-3", "counts")


@pytest.mark.parametrize(
    "text",
    [
        "| from | to |\n|------|----|\n| a | b |\n| b | c d |",
        "# Links\n\nThese are ours, for now.\n\n| **From** | To |\n| :-: | - |\n| `a` | b |\n| b | c d |\n",
        "from | to\n--- | ---\na | b\nb | c d",
        "db=> select * from links;\n from | to  | note \n"
        "------+-----+---\n a    | b   | x, y\n b    | c d | \n(2 rows)\n",
        "from|to\na|b\nb|c d\n(2 rows)",
        "+------+-----+\n| from | to  |\n+------+-----+\n| a    | b   |\n| b    | c d |\n+------+-----+\n"
        "2 rows in set (0.00 sec)",
        "+------+-----+\n| from | to  |\n+======+=====+\n"
        "| a    | b   |\n+------+-----+\n| b    | c d |\n+------+-----+",
        "from  to \n----  ---\na     b  \nb     c d\n\n(2 rows affected)",
        "====  ===\nfrom  to\n====  ===\na     b\nb     c d\n====  ===",
        "Links\n┌──────┬─────┐\n│ from │ to  │\n├──────┼─────┤\n│ a    │ b   │\n│ b    │ c d │\n└──────┴─────┘",
        "┌─────────┬─────────┐\n│ from    │ to      │\n│ varchar │ varchar │\n├─────────┼─────────┤\n"
        "│ a       │ b       │\n│ b       │ c d     │\n└─────────┴─────────┘",
        "from,to\n----,--\na,b\nb,c d",
    ],
)
def test_tables_with_rulers(tmp_path, text):
    assert_read(tmp_path, text, "a-b b-c_d")
