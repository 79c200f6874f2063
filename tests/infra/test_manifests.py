"""The deployment files against their schemas. No Kubernetes server or Docker engine is used."""

import re
import tomllib
from functools import cache
from importlib.resources import files

import pytest
import yaml

from tests.infra.manifests import INFRA, OVERLAYS, built, compose_services, containers, pods

pytestmark = pytest.mark.needs("kubernetes_validate", "dask_kubernetes", "compose_spec")


def strictly(schema):
    """A resource definition's schema, closed so that an unknown key fails as on a server."""
    if isinstance(schema, list):
        return [strictly(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    closed = {key: strictly(value) for key, value in schema.items()}
    if schema.get("x-kubernetes-int-or-string") or schema.get("format") == "int-or-string":
        return {"type": ["integer", "string"]}
    if schema.get("type") == "object" and "properties" in schema:
        closed["additionalProperties"] = False
    return closed


@cache
def operator_schema(kind):
    folder = files("dask_kubernetes") / "operator/deployment/helm/dask-kubernetes-operator/crds"
    definition = yaml.load((folder / f"{kind.lower()}.yaml").read_text(), yaml.CSafeLoader)
    schema = strictly(definition["spec"]["versions"][0]["schema"]["openAPIV3Schema"])
    schema["properties"] |= {key: {} for key in ("apiVersion", "kind", "metadata")}
    return schema


def validate(resource):
    import jsonschema
    import kubernetes_validate

    if resource["apiVersion"] == "kubernetes.dask.org/v1":
        jsonschema.Draft4Validator(operator_schema(resource["kind"])).validate(resource)
    else:  # unlike its command line, this raises for a kind that it does not know
        kubernetes_validate.validate(resource, "1.33", strict=True)


@pytest.mark.parametrize("overlay", OVERLAYS)
def test_every_resource_fits_its_schema_and_a_misspelt_key_does_not(overlay):
    resources = built(overlay)
    assert len(resources) >= 5
    for resource in resources.values():
        validate(resource)
        targets = [pod["containers"][0] for pod in pods(resource)]
        for target in targets or [resource.get("spec", resource)]:
            target["resorces"] = {}
            with pytest.raises(Exception, match="resorces"):
                validate(resource)
            del target["resorces"]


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
    assert not any("KEY" in name for name in built(overlay)["ConfigMap"]["data"])


@pytest.mark.parametrize(("overlay", "kind"), [("platform", "DaskCluster"), ("study", "DaskJob")])
def test_the_service_and_autoscaler_name_their_cluster_and_only_its_pods_may_enter(overlay, kind):
    resources = built(overlay)
    owner = resources[kind]
    cluster = owner["spec"].get("cluster", owner)["spec"]
    name = owner["metadata"]["name"]
    assert cluster["scheduler"]["service"]["selector"]["dask.org/cluster-name"] == name
    assert resources["DaskAutoscaler"]["spec"]["cluster"] == name
    ingress = resources["NetworkPolicy"]["spec"]["ingress"]
    assert all(rule["from"] for rule in ingress)
    assert ingress[0]["from"] == [{"podSelector": {"matchLabels": owner["metadata"]["labels"]}}]


def test_the_compose_file_is_valid_and_publishes_only_on_loopback():
    from compose_spec import PyCompose

    services = compose_services()
    PyCompose.from_yaml(yaml.safe_dump({"services": services}))
    published = [port for service in services.values() for port in service.get("ports", [])]
    assert published == ["127.0.0.1:8333:8333", "127.0.0.1:8787:8787"]
    services["worker"]["read_onyl"] = True
    with pytest.raises(Exception, match="read_onyl"):
        PyCompose.from_yaml(yaml.safe_dump({"services": services}))


def test_the_image_copies_files_that_exist_and_does_not_run_as_root():
    dockerfile = (INFRA / "Dockerfile").read_text()
    for line in re.findall(r"^COPY (?!--)(.*)", dockerfile, re.MULTILINE):
        assert all((INFRA.parent / source).exists() for source in line.split()[:-1])
    assert re.findall(r"^USER (.*)", dockerfile, re.MULTILINE) == ["10001"]
