"""Each command has a function that gives its result."""

import json
import math
import shutil

import numpy as np
import pytest
import starjoin
from program import DATA, command

INCOMPLETE, ALIGNMENT = DATA / "incomplete.phy", DATA / "fragments.fasta"


def printed(*arguments):
    finished = command(*arguments)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def test_the_page_is_the_commands_but_for_the_command(tmp_path):
    ours, theirs, report = tmp_path / "ours.html", tmp_path / "theirs.html", tmp_path / "report.json"
    tree = starjoin.tree(INCOMPLETE, html=ours, report=report)
    printed("tree", INCOMPLETE, "--html", theirs)
    assert ours.read_text() == theirs.read_text().replace(f"starjoin tree {INCOMPLETE} --html {theirs}", "")
    assert json.loads(report.read_text()) == tree.report


def test_a_page_may_not_replace_the_input(tmp_path):
    copy = shutil.copy(INCOMPLETE, tmp_path)
    with pytest.raises(ValueError, match="would replace this input"):
        starjoin.tree(copy, html=copy)


def test_pictures_are_those_of_draw():
    path = DATA / "incomplete.true.nwk"
    [tree] = starjoin.read_trees(path)
    assert tree.svg("circular", rows=5) == printed("draw", path, "--layout=circular", "--rows=5")
    assert tree.html() == printed("draw", path, "--html").replace(f"starjoin draw {path} --html", "")
    with pytest.raises(ValueError, match="rows"):
        tree.svg(rows=0)


@pytest.mark.parametrize("name", ["genotypes.vcf", "genes", "gene-trees.nwk"])
def test_every_source_gives_the_commands_tree_and_matrix(name, tmp_path):
    assert f"{starjoin.tree(DATA / name)}\n" == printed("tree", DATA / name)
    starjoin.matrix(DATA / name).write(tmp_path / "matrix", to="csv")
    assert (tmp_path / "matrix").read_text() == printed("matrix", DATA / name, "--to=csv")


def test_gene_trees_may_be_in_memory():
    path = DATA / "gene-trees.nwk"
    assert starjoin.tree(starjoin.read_trees(path)) == starjoin.tree(path)
    assert starjoin.tree([], ["alone"]).names == ["alone"]


def test_check_gives_the_text_and_the_facts():
    found = starjoin.check(INCOMPLETE, method="bionj", max_memory="1G")
    flags = INCOMPLETE, "--method=bionj", "--max-memory=1G"
    assert (str(found), found.facts) == (printed("check", *flags), json.loads(printed("check", *flags, "--json")))


def test_support_and_consensus_take_files_and_trees(tmp_path):
    saved, plain = tmp_path / "replicates.nwk", tmp_path / "tree.nwk"
    built = starjoin.tree(ALIGNMENT, method="nj", bootstrap=7, seed=1, replicate_trees=saved)
    starjoin.tree(ALIGNMENT, method="nj").write(plain)
    trees = starjoin.read_trees(saved)
    assert starjoin.consensus(iter(trees)) == starjoin.consensus(trees)
    assert starjoin.support(built, built).newick.count(")100") == 21
    for replicates in (saved, [saved], trees, [tree.newick for tree in trees]):
        assert starjoin.support(plain, replicates) == built
        transfer = starjoin.support(built, replicates, kind="transfer", threads=1)
        assert f"{transfer}\n" == printed("support", plain, saved, "--kind=transfer")
        assert f"{starjoin.consensus(replicates)}\n" == printed("consensus", saved)
    with pytest.warns(starjoin.StarjoinWarning, match="already given"):
        starjoin.consensus([saved, saved])
    with pytest.raises(ValueError, match="no input"):
        starjoin.consensus([])
    with pytest.raises(TypeError, match="not both"):
        starjoin.consensus([built, saved])


def test_a_written_matrix_keeps_either_half(tmp_path):
    upper = np.array([[0, 1, 2], [np.nan, 0, 3], [np.nan, np.nan, 0]])
    for values in (upper, upper.T):
        starjoin.Matrix(list("abc"), values).write(tmp_path / "matrix", to="csv")
        assert (tmp_path / "matrix").read_text() == ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n"


def test_parts_leave_the_commands_files(tmp_path):
    data = DATA.parent / "tests/front/released/parts-1/data.fasta"
    assert starjoin.parts(data, part_size=32, parts=tmp_path / "ours", shard="1/2") > 1
    printed("parts", data, "--part-size=32", "--parts", tmp_path / "theirs", "--shard=1/2")
    ours, theirs = ({it.name: it.read_bytes() for it in (tmp_path / name).iterdir()} for name in ("ours", "theirs"))
    assert len(ours) > 1 and ours == theirs


def test_separate_groups_give_several_matrices():
    apart = [1, np.nan, np.nan, np.nan, np.nan, 2]
    assert [each.names for each in starjoin.matrices(apart, components="each")] == [["1", "2"], ["3", "4"]]
    with pytest.raises(ValueError, match="starjoin.matrices"):
        starjoin.matrix(apart, components="each")


@pytest.mark.filterwarnings("error")
def test_quartets_can_be_left_out():
    found = starjoin.compare("((a,b),c,d);", "((a,c),b,d);", quartets="never")
    assert found.rf == 1 and math.isnan(found.quartet)


def test_devices_are_described():
    assert starjoin.devices().splitlines()[0] == printed("devices").splitlines()[0]
