"""What is offered under /results/, with a stand-in for Prefect's application."""

import asyncio
import io
import zipfile

import httpx
import pytest
from starlette.responses import PlainTextResponse

from mudline.cli.main import main
from mudline.flows.running import run_study
from mudline.flows.service.comparing import keep_as_previous
from mudline.flows.service.web import with_results

LOGIN = ("engineer", "secret")
STUDY = {
    "study": "reliability",
    "variables": {"r": {"mean": 20, "std": 5}},
    "limit_state": "r",
    "method": "form",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    for name, changes in (("a #1", {}), ("b", {"variables.r.mean": 15, "name": "<script>x</script>"})):
        run_study(
            STUDY | {"target_beta": 3.7}, changes, out=folder / "results/_runs" / name, cluster="inline"
        )
    for name in (
        "private.txt",
        "results/notes.txt",
        "results/_runs/b/notes.txt",
        "results/_runs/b/.kept/1/x.csv",
    ):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("private")
    (folder / "results/_runs/b/history.jsonl").symlink_to(folder / "private.txt")
    (folder / "results/_runs/b/results.zarr/up").symlink_to(folder)
    return folder


@pytest.fixture
def get(folder):
    application = with_results(PlainTextResponse("Prefect"), folder, ":".join(LOGIN))

    async def fetch(address, auth):
        async with httpx.AsyncClient(transport=httpx.ASGITransport(application), auth=auth) as client:
            return await client.get(f"http://127.0.0.1{address}", follow_redirects=True)

    return lambda address, auth=LOGIN: asyncio.run(fetch(address, auth))


@pytest.mark.parametrize("address", ["", "/", "/_runs/b/report.html", "/_runs/b.zip", "/compare", "/nothing"])
def test_everything_needs_the_password(get, address):
    assert {get(f"/results{address}", auth).status_code for auth in (None, ("engineer", "wrong"))} == {401}


def test_outputs_are_served_as_pages_that_run_no_script_and_the_rest_is_prefects(get, folder):
    report = get("/results/_runs/a%20%231/")
    assert report.content == (folder / "results/_runs/a #1/report.html").read_bytes()
    assert report.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert get("/results/_runs/b/results.zarr/zarr.json").json()["node_type"] == "group"
    assert './_runs/a%20%231.zip"' in get("/results").text
    assert get("/results-of-others", None).text == "Prefect"


@pytest.mark.parametrize(
    "place",
    [
        "%2e%2e/private.txt",
        "_runs/b/results.zarr/%2e%2e%2f%2e%2e%2f%2e%2e%2f%2e%2e%2fprivate.txt",
        "notes.txt",
        "_runs/b/notes.txt",
        "_runs/b/.kept/1/x.csv",
        "_runs/b/history.jsonl",
        "_runs/b/results.zarr/up/private.txt",
        "_runs.zip",
        "%2e%2e.zip",
        "a%00b",
        "x" * 5000,
        "compare?a=..&b=_runs/b",
        "compare?a=..",
        "compare?a=_runs/b",
    ],
    ids=lambda place: place[:40],
)
def test_nothing_but_outputs_is_served(get, place):
    assert get(f"/results/{place}").status_code == 404


def test_the_zip_holds_the_outputs_and_nothing_else(get, folder):
    with zipfile.ZipFile(io.BytesIO(get("/results/_runs/b.zip").content)) as archive:
        held = {name: archive.read(name) for name in archive.namelist()}
    assert held["b/summary.json"] == (folder / "results/_runs/b/summary.json").read_bytes()
    assert "b/results.zarr/zarr.json" in held
    assert b"private" not in held.values()


def test_two_runs_are_compared_by_inputs_and_results(get, folder, capsys):
    page = get("/results/compare?a=_runs/a%20%231&b=_runs/b").text.replace(' class="short"', "")
    assert "<td>variables.r.mean</td><td>20</td><td>15</td><td>-25%</td>" in page
    assert "<td>beta</td><td>4</td><td>3</td><td>-25%</td>" in page
    assert "variables.r.std" not in page
    assert "<script>" not in page

    assert main(["compare", *(str(folder / "results/_runs" / name) for name in ("a #1", "b"))]) == 0
    assert ["verdict.passed", "yes", "no"] in [line.split() for line in capsys.readouterr().out.splitlines()]
    assert main(["compare", str(folder), str(folder)]) == 2


def test_a_study_is_compared_with_its_run_before(get, folder):
    out = folder / "results/c #2"
    for mean in (20, 15):
        keep_as_previous(out)
        run_study(STUDY, {"variables.r.mean": mean}, out=out, cluster="inline")
    page = get("/results/compare?a=c%20%232").text.replace(' class="short"', "")
    assert "<td>beta</td><td>4</td><td>3</td><td>-25%</td>" in page
