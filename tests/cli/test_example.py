import pytest

from icemill.cases.examples import example_names, example_path


def test_every_example_is_listed_with_its_description(cli):
    rows = {line.split()[0]: line for line in cli("example").stdout.splitlines() if line}
    assert {"icebreaker", *example_names()} <= rows.keys()
    assert example_path("icebreaker").read_text("utf-8").splitlines()[0].removeprefix("# ") in rows["icebreaker"]


@pytest.mark.parametrize(
    ("options", "written"),
    [((), "icebreaker.toml"), (("--out", "a/b"), "a/b/icebreaker.toml"), (("--out", "a/mine.toml"), "a/mine.toml")],
)
def test_a_copy_is_made_once_and_never_overwritten(cli, tmp_path, options, written):
    assert cli("example", "icebreaker", *options).code == 0
    assert (tmp_path / written).read_bytes() == example_path("icebreaker").read_bytes()
    (tmp_path / written).write_text("edited")
    again = cli("example", "icebreaker", *options)
    assert again.code == 2
    assert "exists already" in again.stderr
    assert (tmp_path / written).read_text() == "edited"


def test_an_unknown_example_gets_the_known_names(cli):
    done = cli("example", "icebraker")
    assert done.code == 2
    assert "icebreaker" in done.stderr
