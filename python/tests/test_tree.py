"""Every way to hand over distances gives the command line's tree."""

import inspect
import io
import pickle
import tracemalloc
from typing import get_args
from xml.etree import ElementTree

import dendropy
import numpy as np
import pandas as pd
import pytest
import skbio
import starjoin
from program import DATA, command

INCOMPLETE = DATA / "incomplete.phy"
NAMES = ["ant", "bee", "cow", "dog", "eel"]
# The path lengths of ((ant:1,bee:2):2,(cow:3,dog:1):1,eel:9).
ADDITIVE = np.array([[0, 3, 7, 5, 12], [3, 0, 8, 6, 13], [7, 8, 0, 4, 13], [5, 6, 4, 0, 11], [12, 13, 13, 11, 0]])
NEWICK = "(ant:1,bee:2,((cow:3,dog:1):1,eel:9):2);"


def test_every_form_of_a_matrix_gives_the_commands_tree():
    expected = command("tree", INCOMPLETE).stdout.strip()
    matrix = starjoin.matrix(INCOMPLETE)
    square, names, frame = matrix.values, matrix.names, matrix.to_pandas()
    assert np.isnan(square).any()
    forms = [
        (INCOMPLETE, None),
        (str(INCOMPLETE), None),
        (matrix, None),
        (square, names),
        (np.asfortranarray(square, dtype=">f8"), np.array(names)),
        (square[::-1, ::-1], reversed(names)),
        (square[np.triu_indices(len(names), 1)], names),
        (np.ma.array(np.nan_to_num(square), mask=np.isnan(square)), names),
        (square.tolist(), names),
        (frame, None),
        (frame[sorted(names, reverse=True)], None),
        (frame.astype("Float64"), None),
        (frame.reset_index(drop=True), None),
    ]
    for distances, given in forms:
        assert starjoin.tree(distances, given).newick == expected


@pytest.mark.parametrize(
    ("layout", "copies"),
    [
        (lambda square: pd.DataFrame(square, copy=False), 0),
        (lambda square: pd.DataFrame(np.asfortranarray(square), copy=False), 1),
        (lambda square: pd.DataFrame(square).iloc[:, ::-1], 1),
        (lambda square: pd.concat([pd.DataFrame(square)[[column]] for column in range(len(square))], axis=1), 1),
    ],
)
def test_a_float32_frame_is_copied_only_to_bring_it_into_rows(layout, copies):
    from starjoin._inputs import as_source

    square = np.random.default_rng(1).random((1000, 1000), dtype=np.float32)
    frame = layout(square)
    tracemalloc.start()
    (values, _), _ = as_source(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(values, square)
    assert round(peak / square.nbytes) == copies


def test_numpys_bytes_and_booleans_mean_what_pythons_text_and_booleans_do():
    names = ["Bär", *NAMES[1:]]
    encoded = np.char.encode(names, "utf-8")
    expected = starjoin.tree(ADDITIVE, names, outgroup="Bär")
    assert starjoin.tree(ADDITIVE, encoded, outgroup=encoded[0]) == expected
    assert starjoin.tree(pd.DataFrame(ADDITIVE, encoded, encoded), outgroup=encoded[:1]) == expected
    for flag in (np.True_, np.False_):
        assert starjoin.tree(ADDITIVE, midpoint=flag) == starjoin.tree(ADDITIVE, midpoint=bool(flag))
        assert (starjoin.matrix(DATA / "genes", variances=flag).variances is not None) == flag


def test_the_keywords_for_reading_reach_the_reader(tmp_path):
    pairs = tmp_path / "pairs.tsv"
    pairs.write_bytes("x\ty\tu\tv\nŘa\tB\t7\t1,200\nŘa\tC\t5\t1,300\nB\tC\t6\t1,250\n".encode("cp1250"))
    frame = starjoin.matrix(pairs, columns="x,y,v", thousands=",", encoding="cp1250").to_pandas()
    assert frame.loc["Řa"].tolist() == [0, 1200, 1300]
    square = np.array([[0, 9, 9], [1, 0, 9], [2, 3, 0]], dtype=float)
    assert starjoin.matrix(square, triangle="lower").to_pandas().iloc[0].tolist() == [0, 1, 2]


def test_an_additive_matrix_gives_back_its_tree():
    assert starjoin.tree(ADDITIVE, NAMES, "nj").newick == NEWICK
    assert starjoin.tree(skbio.DistanceMatrix(ADDITIVE, NAMES), method="nj").newick == NEWICK
    assert starjoin.tree(ADDITIVE).names == ["1", "2", "3", "4", "5"]
    assert starjoin.tree(ADDITIVE, NAMES, outgroup=["cow", "dog"]).names[:2] == ["cow", "dog"]


def test_scikit_bio_and_dendropy_read_awkward_names():
    names = ["Homo sapiens", "it's_a", "chr1:5-9 [x]", "Émile, (fils)", "大熊猫"]
    newick = starjoin.tree(ADDITIVE, names).newick
    read = skbio.TreeNode.read(io.StringIO(newick))
    assert {tip.name for tip in read.tips()} == set(names)
    assert read.find(names[0]).distance(read.find(names[4])) == pytest.approx(12, abs=1e-3)
    assert {taxon.label for taxon in dendropy.Tree.get(data=newick, schema="newick").taxon_namespace} == set(names)


def test_a_bootstrap_is_the_commands():
    tree = starjoin.tree(DATA / "fragments.fasta", method="nj", bootstrap=5, seed=3, midpoint=True)
    flags = ["-m", "nj", "--bootstrap", "5", "--seed", "3", "--midpoint"]
    assert tree.newick == command("tree", DATA / "fragments.fasta", *flags).stdout.strip()
    assert (tree.report["seed"], tree.report["bootstrap"]["replicates"]) == (3, 5)


def test_variances_travel_with_a_matrix():
    genes = sorted((DATA / "genes").iterdir())
    matrix = starjoin.matrix(genes, variances=True)
    expected = starjoin.tree(genes, method="mvr")
    assert starjoin.tree(matrix, method="mvr") == expected
    assert starjoin.tree(matrix.values, matrix.names, "mvr", variances=matrix.variances) == expected
    assert starjoin.tree(matrix.values, matrix.names, "mvr") != expected


def test_imputing_fills_only_the_gaps():
    given, full = starjoin.matrix(INCOMPLETE).values, starjoin.matrix(INCOMPLETE, impute="tree").values
    assert np.isfinite(full).all()
    assert np.array_equal(full[~np.isnan(given)], given[~np.isnan(given)])


def test_compare_takes_trees_text_and_paths(tmp_path):
    tree = starjoin.tree(ADDITIVE, NAMES)
    tree.write(tmp_path / "t.nwk")
    expected = starjoin.Comparison(rf=0.5, quartet=0.4, shared_leaves=5, dropped_leaves=1)
    for first in (tree, tree.newick, tmp_path / "t.nwk", str(tmp_path / "t.nwk")):
        assert starjoin.compare(first, "((ant,eel),bee,(cow,(dog,fox)));") == expected


def test_jupyter_gets_a_picture_with_names_as_text():
    names = ["<script>", *NAMES[1:]]
    tree = pickle.loads(pickle.dumps(starjoin.tree(ADDITIVE, names)))
    for picture in (tree._repr_svg_(), tree.svg("circular")):
        assert set(names) <= set(ElementTree.fromstring(picture).itertext())


def test_separate_groups_give_several_trees():
    apart = ADDITIVE.astype(float)
    apart[:3, 3:] = apart[3:, :3] = np.nan
    assert [tree.names for tree in starjoin.trees(apart, NAMES, components="each")] == [NAMES[:3], NAMES[3:]]
    with pytest.raises(ValueError, match="2 separate groups"):
        starjoin.tree(apart, NAMES)
    with pytest.raises(ValueError, match="starjoin.trees"):
        starjoin.tree(apart, NAMES, components="each")


@pytest.mark.parametrize("function", [starjoin.tree, starjoin.trees, starjoin.matrix, starjoin.check])
def test_warnings_point_at_the_callers_line(function):
    uneven = ADDITIVE.copy()
    uneven[0, 1] = 4
    with pytest.warns(starjoin.StarjoinWarning, match="'ant' and 'bee'") as caught:
        function(uneven, NAMES)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "options", "exception", "words"),
    [
        (["absent.phy"], {}, FileNotFoundError, "absent.phy"),
        ([np.zeros((2, 3))], {}, ValueError, "square or condensed"),
        ([np.zeros((0, 0))], {}, ValueError, "."),
        ([np.ones(4)], {}, ValueError, "condensed"),
        ([ADDITIVE * 1j], {}, TypeError, "real"),
        ([ADDITIVE, NAMES[:4]], {}, ValueError, "4 names"),
        ([ADDITIVE, ["a"] * 5], {}, ValueError, "twice"),
        ([INCOMPLETE, NAMES], {}, ValueError, "file of names"),
        ([pd.DataFrame(ADDITIVE, NAMES, [*NAMES[:4], "fox"])], {}, ValueError, "'eel'"),
        ([pd.DataFrame(ADDITIVE, NAMES, NAMES).reset_index()], {}, ValueError, "index_col"),
        ([ADDITIVE], {"method": "wpgma"}, ValueError, "bionj"),
        ([ADDITIVE], {"bootstrap": 10}, ValueError, "not a matrix"),
        ([ADDITIVE], {"boostrap": 10}, TypeError, "boostrap"),
        ([INCOMPLETE], {"max_memory": 1000}, MemoryError, "limit"),
    ],
)
def test_faults_are_ordinary_exceptions(arguments, options, exception, words):
    with pytest.raises(exception, match=words):
        starjoin.tree(*arguments, **options)


def test_every_option_of_the_command_is_a_keyword():
    from starjoin._options import MatrixOptions, TreeOptions

    named = {"names", "method", "variances"}
    of_output = {"output", "quiet", "help", "to", "variances_out"}
    for verb, options in (("tree", TreeOptions), ("matrix", MatrixOptions)):
        lines = [line[6:] for line in command(verb, "-h").stdout.splitlines() if line[6:8] == "--"]
        flags = {line.split()[0][2:].replace("-", "_") for line in lines}
        assert flags - named - of_output == set(options.__annotations__)


def test_the_type_hints_list_every_value_that_the_command_takes():
    from starjoin._options import MatrixOptions, Method, TreeOptions

    hints = {"method": Method | None, **TreeOptions.__annotations__, **MatrixOptions.__annotations__}
    listed = {key: get_args(get_args(hint)[0]) for key, hint in hints.items() if get_args(hint)}
    listed = {key: values for key, values in listed.items() if values}
    assert {"method", "combine", "impute"} <= set(listed)
    for key, values in listed.items():
        refusal = command("matrix" if key == "impute" else "tree", f"--{key.replace('_', '-')}=?").stderr
        assert f"[possible values: {', '.join(values)}]" in " ".join(refusal.split())


def test_the_public_names_and_arguments_are_as_released():
    assert set(starjoin.__all__) == {
        *("Check", "Comparison", "Matrix", "StarjoinWarning", "Tree", "__version__"),
        *("check", "compare", "consensus", "devices", "matrices", "matrix", "parts", "read_trees", "support"),
        *("tree", "trees"),
    }
    for function, parameters in [
        (starjoin.tree, "distances names method variances options"),
        (starjoin.trees, "distances names method variances options"),
        (starjoin.check, "distances names method variances options"),
        (starjoin.parts, "data options"),
        (starjoin.matrix, "data names variances options"),
        (starjoin.matrices, "data names variances options"),
        (starjoin.compare, "first second quartets"),
        (starjoin.support, "tree replicates kind threads"),
        (starjoin.consensus, "trees"),
        (starjoin.read_trees, "path"),
    ]:
        assert list(inspect.signature(function).parameters) == parameters.split()


def test_the_command_gives_its_exit_status():
    assert command("--version").stdout == f"starjoin {starjoin.__version__}\n"
    assert [command(*words).returncode for words in (["tree", "absent.phy"], ["tree"])] == [1, 2]


def test_the_manuals_examples_run(monkeypatch, tmp_path):
    (tmp_path / "data").symlink_to(DATA)
    monkeypatch.chdir(tmp_path)
    page = (DATA.parent / "docs" / "python.md").read_text()
    blocks = [block.split("```")[0] for block in page.split("```python\n")[1:]]
    assert blocks
    exec("\n".join(blocks), {})
