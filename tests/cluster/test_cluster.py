"""A study on workers that share only an S3 store, behind a scheduler that demands TLS."""

import io
import os
import shutil

import pandas as pd
import pytest

from tests.cluster.servers import HOST, ROOT, SECRET, wait_for
from tests.cluster.stores import STUDY, finished_tasks, tables

pytestmark = pytest.mark.needs("weed", "trustme")


def test_scan_map_and_ensemble_equal_a_local_run_and_no_secret_is_kept(deployment, clean):
    out = "s3://shelfquake/whole"
    client = deployment.shelfquake("run", STUDY, "--out", out, "--dashboard")
    assert client.wait() == 0, client.output
    store = deployment.filesystem
    assert {"detections.csv", "hazard_map.csv", "acceptance.csv"} <= clean.keys()
    assert tables(store, out) == clean
    assert store.exists(f"{out}/run/performance.html")
    assert store.find(f"{out}/run/logs")
    assert not any(SECRET.encode() in content for content in store.cat(store.find(out)).values())
    for process in [client, deployment.scheduler, *deployment.workers]:
        assert SECRET not in process.output
    for server in [deployment.s3, deployment.scheduler, *deployment.workers]:
        assert server.listening_hosts == {HOST}


def test_a_client_without_a_certificate_is_refused(deployment):
    out = "s3://shelfquake/stranger"
    for address in (deployment.address, deployment.address.replace("tls:", "tcp:")):
        client = deployment.shelfquake(
            *("run", STUDY, "--out", out, "--scheduler", address),
            on_cluster=False,
            DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT="2s",
        )
        assert client.wait() == 1
        assert "cannot join the scheduler" in client.output
        assert "Traceback" not in client.output
    assert not finished_tasks(deployment.filesystem, out)


def test_a_client_of_another_version_is_refused_before_any_work(deployment, tmp_path):
    for package in ("hazard", "workflows"):
        shutil.copytree(ROOT / package, tmp_path / package)
    with (tmp_path / "hazard/_units.py").open("a") as source:
        source.write("# a later release\n")
    out = "s3://shelfquake/mismatch"
    client = deployment.shelfquake("run", STUDY, "--out", out, PYTHONPATH=str(tmp_path))
    assert client.wait() == 1
    assert "runs another version: shelfquake is" in client.output
    assert not finished_tasks(deployment.filesystem, out)


def test_wrong_keys_are_named_but_not_shown(deployment):
    wrong = "a-wrong-secret"
    client = deployment.shelfquake(
        "status", "s3://shelfquake/whole", on_cluster=False, AWS_SECRET_ACCESS_KEY=wrong
    )
    assert client.wait() == 1
    assert "cannot use s3://shelfquake/whole" in client.output
    assert wrong not in client.output


@pytest.mark.needs("selenium", "chromium", "chromedriver")
def test_a_run_shows_on_the_dashboard_and_in_status_and_keeps_others_out(deployment, tmp_path):
    out = "s3://shelfquake/watched"
    with deployment.workers_held_from("psha") as held:
        client = deployment.shelfquake("run", STUDY, "--out", out, "--dashboard")
        wait_for(lambda: held() and "detect: done" in client.output, "the hazard stage alone")
        status = deployment.shelfquake("status", out, on_cluster=False)
        second = deployment.shelfquake("run", STUDY, "--out", out)
        with _browser(tmp_path) as browser:
            browser.get(f"http://{HOST}:{deployment.dashboard_port}/status")
            wait_for(lambda: {"detect", "psha"} <= _task_names(browser), "the stages' names")
        assert status.wait() == 0
        states = pd.read_csv(io.StringIO(status.output), index_col="stage")["state"]
        assert states[["detect", "psha", "report"]].tolist() == ["done", "running", "waiting"]
        assert second.wait() == 1
        assert "another run" in second.output
    assert client.wait() == 0, client.output


def _browser(folder):
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync"]
    flags += ["disable-background-networking", "disable-component-update", "no-proxy-server"]
    flags += [f"host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}", f"user-data-dir={folder}"]
    flags += ["no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    for flag in flags:
        options.add_argument(f"--{flag}")
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def _task_names(browser):
    """The names in the data behind the page's plots, which are drawn on canvases."""
    script = """
        const documents = window.Bokeh?.documents ?? [];
        const models = documents.flatMap(document => [...document._all_models.values()]);
        return models.flatMap(model => [...(model.data?.name ?? [])]);
    """
    return set(browser.execute_script(script))
