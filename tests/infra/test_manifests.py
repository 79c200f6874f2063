"""What the deployment files promise. tests/kubernetes applies them to a real server."""

import re
import tomllib

import pytest
import yaml

from tests.infra.manifests import INFRA, OVERLAYS, built, compose_services, containers, pods

pytestmark = pytest.mark.needs("kubectl", "compose_spec")


@pytest.mark.parametrize("overlay", OVERLAYS)
def test_every_container_is_limited_and_unprivileged_and_holds_no_secret(overlay):
    version = tomllib.loads((INFRA.parent / "pyproject.toml").read_text())["project"]["version"]
    for container in containers(overlay).values():
        assert container["image"] == f"shelfquake:{version}"
        assert container["resources"]["limits"].keys() == {"cpu", "memory"}
        assert container["securityContext"]["readOnlyRootFilesystem"]
        if container["name"] != "scheduler":
            assert {"secretRef": {"name": "shelfquake-s3"}} in container["envFrom"]
    assert all(pod["securityContext"]["runAsNonRoot"] for pod in pods(built(overlay)))
    settings = built("base")["ConfigMap"]["data"]
    assert not any("KEY" in name for name in settings)
    assert settings["IMAGE"] == f"shelfquake:{version}"


def test_the_service_and_autoscaler_name_their_cluster_and_only_our_pods_may_enter():
    resources = built("platform")
    cluster = resources["DaskCluster"]
    name = cluster["metadata"]["name"]
    assert cluster["spec"]["scheduler"]["service"]["selector"]["dask.org/cluster-name"] == name
    assert resources["DaskAutoscaler"]["spec"]["cluster"] == name
    ingress = built("base")["NetworkPolicy"]["spec"]["ingress"]
    assert all(rule["from"] for rule in ingress)
    admitted = cluster["metadata"]["labels"]
    assert ingress[0]["from"] == [{"podSelector": {"matchLabels": admitted}}]
    for job in (built("study")["Job"], resources["CronJob"]["spec"]["jobTemplate"]):
        assert admitted.items() <= job["spec"]["template"]["metadata"]["labels"].items()


def test_the_compose_file_is_valid_and_publishes_only_on_loopback():
    from compose_spec import PyCompose

    services = compose_services()
    PyCompose.from_yaml(yaml.safe_dump({"services": services}))
    published = [port for service in services.values() for port in service.get("ports", [])]
    assert published == ["127.0.0.1:8333:8333", "127.0.0.1:8787:8787"]
    services["worker"]["read_onyl"] = True
    with pytest.raises(Exception, match="read_onyl"):
        PyCompose.from_yaml(yaml.safe_dump({"services": services}))


@pytest.mark.parametrize("overlay", OVERLAYS)
def test_every_container_can_write_where_the_image_does(overlay):
    dockerfile = (INFRA / "Dockerfile").read_text()
    assert set(re.findall(r"(?:HOME|DIR|DIRECTORY)=(/\w+)", dockerfile)) == {"/tmp"}
    for container in containers(overlay).values():
        assert {"name": "scratch", "mountPath": "/tmp"} in container["volumeMounts"]
    ours = [each for each in compose_services().values() if "build" in each]
    assert [each["tmpfs"] for each in ours] == [["/tmp"]] * 3


def test_the_image_copies_files_that_exist_and_does_not_run_as_root():
    dockerfile = (INFRA / "Dockerfile").read_text()
    for line in re.findall(r"^COPY (?!--)(.*)", dockerfile, re.MULTILINE):
        assert all((INFRA.parent / source).exists() for source in line.split()[:-1])
    assert re.findall(r"^USER (.*)", dockerfile, re.MULTILINE) == ["10001"]
    assert "shelfquake compile --portable" in dockerfile
