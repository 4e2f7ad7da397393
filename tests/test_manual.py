"""The manual's links hold, and it leaves out nothing that users can name."""

import re

import pytest

from manual import PAGES, prose, read
from program import ROOT, floqscan, read_model
from schemas import SCHEMAS, closed_maps

OUTPUT_PAGES = ["outputs", "combining", "long-run", "chance", "discrete"]


def code_words(*names):
    """The words between backquotes on those pages."""
    spans = re.findall(r"`([^`]+)`", "".join(prose(f"docs/{name}.md") for name in names))
    return set(re.findall(r"[-\w]+", " ".join(spans)))


def links(page):
    found = re.findall(r"\]\(([^)\s]+)\)|src=\"([^\"]+)\"", re.sub(r"`[^`]+`", "", prose(page)))
    return [link or picture for link, picture in found if "://" not in link]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def shipped(folder):
    return {path.stem for path in ROOT.glob(f"{folder}/*")}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_files_that_a_page_names_exist(page):
    folders = "scripts|tests|host|kernels|scans|models|bench|docs|packaging|schemas|cmake"
    paths = re.findall(rf"`((?:{folders})/[-\w./*]*)", prose(page))
    missing = [path for path in paths if not list(ROOT.glob(re.sub("[A-Z]{4,}", "*", path)))]
    assert missing == []


def test_readme_links_to_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links("README.md"))


def test_every_quantity_and_option_is_described():
    source = read("host/analysis/quantity.c")
    rows = re.findall(r'^    \{"(\w+)", "[^"]*", \w+, \w+, ([^,]*),', source, re.MULTILINE)
    assert len(rows) == source.count('\n    {"')
    lists = [options for _, options in rows] + re.findall(r"^#define .*", source, re.MULTILINE)
    options = " ".join(re.findall(r'"(.*?)"', "\n".join(lists))).split()
    assert {*dict(rows), *options} - code_words(*OUTPUT_PAGES) == set()


def test_every_command_and_flag_is_described_and_no_other():
    commands = re.findall(r"^  (\w+)  ", floqscan("--help").stdout, re.MULTILINE)
    helps = "".join(floqscan(command, "--help").stdout for command in commands)
    flags = {"--version", *re.findall(r"--[-a-z]+", helps)}
    described = code_words("commands", "pictures")
    assert {*commands, *flags} - described == set()
    assert {word for word in described if re.match(r"--\w", word)} - flags == {"--flag"}


def test_every_key_is_described():
    keys = {key for keys in closed_maps(SCHEMAS) for key in keys}
    assert keys - code_words(*(page.stem for page in PAGES[1:])) == set()


def test_every_environment_variable_is_described():
    sources = "".join(map(read, ROOT.glob("host/*/*.c")))
    variables = set(re.findall(r'"(FLOQSCAN_[A-Z_]+)"', sources))
    assert variables - code_words("devices", "architecture") == set()


def test_gallery_has_every_scan():
    pictured = set(re.findall(r"gallery/([-\w]+)\.webp", read("docs/gallery.md")))
    assert pictured == shipped("docs/gallery") == shipped("scans")


def test_table_of_models_is_true():
    row = r"^\| `([-\w]+)` \|.*\| ?(.*?) \| `(.*)` \|$"
    rows = re.findall(row, read("docs/shipped-models.md"), re.MULTILINE)
    models = {name: read_model(name) for name in shipped("models")}
    assert {name: (unit, set(parameters.split())) for name, unit, parameters in rows} == {
        name: (model.get("time_unit", ""), set(model["parameters"]))
        for name, model in models.items()
    }
