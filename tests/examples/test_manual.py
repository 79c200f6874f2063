"""The manual's commands and code, run as they are written."""

import re
import shlex
from pathlib import Path

import pytest

from hazard import MethodWarning
from hazard.gmm import Scenario, load_model
from tests.workflows.stages.site.studies import motions
from workflows import open_results

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)


def test_the_tutorial(shelfquake, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"`(\S+)`:\n\n```\w+\n(.*?)```", text_of("tutorial.md"), re.S):
        Path(name).write_text(content, encoding="utf-8")
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        outcome = shelfquake(*shlex.split(line)[1:])
        assert outcome.status == 0, (line, outcome.err)
    for pattern in re.findall(r"^\| `(\S+/\S+)` \|", text_of("tutorial.md"), re.MULTILINE):
        assert list(Path("results").glob(pattern)), pattern
    assert "failed" not in set(open_results("results").table("acceptance")["verdict"])


def test_the_page_on_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks("python-api.md", "python")), names)
    assert float(abs(names["first_g"]).max()) == pytest.approx(2.5 / 9.80665, rel=0.05)


def test_the_page_on_sections(shelfquake, tmp_path):
    names = {}
    with pytest.warns(MethodWarning, match="vp_m_s"):
        exec(blocks("sections.md", "python")[0], names)
    assert abs(names["across"][1, 1]) > 3  # the channel's middle, near its resonance
    profiles = ROOT / "workflows/examples/caspian-platform/profiles.csv"
    (tmp_path / "profiles.csv").write_bytes(profiles.read_bytes())
    (tmp_path / "boundaries.csv").write_text(blocks("sections.md", "csv")[0])
    (tmp_path / "study.toml").write_text(motions() + "".join(blocks("sections.md", "toml")))
    outcome = shelfquake("check", tmp_path)
    assert (outcome.status, "site-section-bank" in outcome.out) == (0, True), outcome.err


def test_the_model_of_ones_own(tmp_path):
    (tmp_path / "mine.py").write_text(blocks("other-models.md", "python")[0])
    prediction = load_model("mine.py", tmp_path).predict(Scenario(6, rrup_km=10), "PGA")
    assert prediction.median.item() == pytest.approx(0.136, rel=0.01)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
