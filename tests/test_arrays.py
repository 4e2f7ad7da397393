"""Arrays as people save them, and what is said about mistakes with groups."""

from pathlib import Path

import pytest

from program import floqscan, values, write_model

TOWNS = ["Porto", "Braga", "Faro"]


def model(array, groups=3, **changes):
    return {
        "groups": {"town": groups},
        "arrays": {"C": array},
        "parameters": {"b": 1},
        "states": {"S[town]": 1, "I[town]": 0},
        "infected": ["I"],
        "flows": [{"S[i] -> I[i]": "S[i]*I[i]"}, {"I[i] ->": "b*I[i]"}],
    } | changes


def from_file(text, groups=3, **keys):
    Path("c.csv").write_text(text, encoding="utf-8")
    return model({"file": "c.csv"} | keys, groups)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("1,2,3\n4,5.5,6\n7,8,9\n", {}),
        ("0-4,5-9,10+\n1,2,3\n4,5.5,6\n7,8,9\n", {}),
        ("a,1,2,3\nb,4,5.5,6\nc,7,8,9\n", {}),
        (",0,1,2\n0,1,2,3\n1,4,5.5,6\n2,7,8,9\n", {}),
        ("age,0,5,10\n0,1,2,3\n5,4,5.5,6\n10,7,8,9\n", {}),
        ('"V1","V2","V3"\n"1",1,2,3\n"2",4,5.5,6\n"3",7,8,9\n', {}),
        (
            "\ufeffContacts\r\n;a;b;c\r\na;1;2;3\r\nb;4;5,5;6\r\nc;7;8;9\r\nSource: us\r\n",
            {},
        ),
        ("# from numpy\n1 2 3\n4 5.5 6\n7 8 9\n".replace(" ", "\t"), {}),
        ("# from numpy\n1.0e+00 2 3\n4  5.5 6\n 7 8 9\n", {}),
        ("from/to,c,a,b\na,3,1,2\nb,6,4,5.5\nc,9,7,8\n", {}),
        ("0,1,2\n1,2,3\n4,5.5,6\n7,8,9\n", {"header": True}),
    ],
)
def test_a_matrix_with_or_without_labels(text, keys):
    rows = values(from_file(text, **keys), [f"C[{i}, town]" for i in (1, 2, 3)])
    assert rows == [[1, 2, 3], [4, 5.5, 6], [7, 8, 9]]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("10\n20\n30\n", {}),
        ("10,20,30\n", {}),
        ("people\n10\n20\n30\n", {}),
        ("Faro,Porto,Braga\n30,10,20\n", {}),
        ("town,people\nFaro,30\nPorto,10\nBraga,20\n", {}),
        ("town,area,People\nBraga,1,20\nFaro,2,30\nPorto,3,10\n", {"column": "people"}),
    ],
)
def test_a_vector_follows_the_labels_of_its_group(text, keys):
    assert values(from_file(text, TOWNS, **keys), ["C[town]", "C[Braga]"]) == [[10, 20, 30], 20]


def test_a_result_file_keeps_the_arrays():
    floqscan(
        "run",
        write_model(from_file("1\n2\n3\n")),
        "--vary",
        "b=1,2",
        "--compute",
        "b*C[town]",
        "-o",
        "a.h5",
    )
    Path("c.csv").unlink()
    floqscan("run", "a.h5", "-o", "b.h5")
    assert floqscan("export", "b.h5").stdout.splitlines()[2].startswith("2,2,4,6")


def test_a_definition_over_one_set_twice():
    defined = model([1, 2, 3], define={"D[town, town]": "10*i + j"}) | TWO_KINDS
    assert values(defined, ["D[2, town]"]) == [[21, 22, 23]]


def refusal(broken, *words):
    return floqscan("eval", write_model(broken), *words, status=2).stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n3,4\n5,6\n", "'C' has 3 rows and 2 columns, but town has 3"),
        ("0,1,2\n1,2,3\n4,5,6\n7,8,9\n", "'header: true'"),
        ("1,2,3\n4,5\n7,8,9\n", "c.csv:2"),
        ("1,2,3\n4,five,6\n7,8,9\n", "c.csv:2:3"),
        ("1,x,3\n4,5,6\n7,8,9\n", "c.csv:1:3"),
        ("1,2,3\n4,NA,6\n7,8,9\n", "c.csv:2:3"),
        ("Porto,1\nBraga,2\nLisboa,3\n", "none for 'Faro'"),
        ("Porto,1\nBraga,2\nPorto,3\n", "'Porto' appears twice"),
        ("nothing\n", "holds no numbers"),
    ],
)
def test_a_bad_file_is_refused(text, message):
    assert message in refusal(from_file(text, TOWNS))


def with_rate(rate, key="S[i] -> I[i]", **changes):
    return model([1, 2, 3], flows=[{key: rate}], **changes)


TWO_KINDS = {"groups": {"town": 3, "age": 2}}


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (
            model([[1, 2, 3], [1, 2], [1, 2, 3]]),
            "this row of 'C' has 2 entries, but the first has 3",
        ),
        (model([1, 2]), "'C' has 2 entries, but town has 3"),
        (model([1, 2, 3], groups=2.5), "a whole number"),
        (with_rate("S[i]*I"), "write I[i] for one, or sum(I) for the total"),
        (with_rate("S[i]*I[j]"), "the index 'j' has no value here"),
        (with_rate("S[i]*I[0]"), "from 1 to 3"),
        (with_rate("S[i]*I[b]"), "an index cannot depend on a parameter"),
        (with_rate("S[i]*C[i, i]"), "'C' takes 1 index"),
        (with_rate("b[i]"), "'b' is declared without groups"),
        (with_rate("Z[i]"), "unknown name 'Z'"),
        (with_rate("1", "S -> I"), "write S[i]"),
        (with_rate("S[b]", "S[b] -> I[b]"), "'b' is a parameter, so it cannot be an index"),
        (with_rate("1", "S[i] -> S[i]"), "two different ends"),
        (with_rate("f[i]", define={"f[i]": "f[i] + 1"}), "circular definition: f[1]"),
        (
            with_rate("1", states={"S[town]": [1, 2], "I[town]": 0}),
            "has 2 entries, but there are 3 groups",
        ),
        (
            with_rate("sum(age, I[age])") | TWO_KINDS,
            "'age' runs over age (2), but here I has town (3)",
        ),
        (with_rate("sum(j, j)") | TWO_KINDS, "nothing shows what 'j' runs over"),
        (with_rate("1", states={"S[twon]": 1}) | TWO_KINDS, "did you mean 'town'?"),
        (
            with_rate("1") | {"groups": {"town": 3, "k": 999}, "states": {"S[k, k]": 1}},
            "at most 4096 states",
        ),
    ],
)
def test_a_mistake_with_groups_is_named(broken, message):
    assert message in refusal(broken)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "C=1"], "write C[1]"),
        (["--set", "C[41]=1"], "from 1 to 40"),
        (["--compute", "C[i]*C[j]"], "an output runs over one index"),
        (["--compute", "survival(I)"], "of one group"),
        (["--compute", "equilibria"], "too large for equilibria"),
    ],
)
def test_a_mistake_in_a_request_is_named(words, message):
    assert message in refusal(model([1] * 40, 40), *words)
