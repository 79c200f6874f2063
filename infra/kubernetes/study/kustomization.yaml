# One study, on a cluster of its own.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base, ../cluster, job.yaml]
images:
  - {name: shelfquake, newName: shelfquake, newTag: 0.1.0}
patches:
  # The job's cluster takes the job's name. The DaskCluster itself is only a template here.
  - target: {kind: DaskCluster}
    patch: |
      - {op: add, path: /metadata/annotations, value: {config.kubernetes.io/local-config: "true"}}
      - {op: replace, path: /spec/scheduler/service/selector/dask.org~1cluster-name, value: study}
  - target: {kind: DaskAutoscaler}
    patch: |
      - {op: replace, path: /metadata/name, value: study}
      - {op: replace, path: /spec/cluster, value: study}
replacements:
  - source: {kind: DaskCluster, fieldPath: spec}
    targets:
      - select: {kind: DaskJob}
        fieldPaths: [spec.cluster.spec]
