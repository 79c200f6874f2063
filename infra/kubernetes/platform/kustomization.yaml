# A standing cluster, and a daily scan of a platform's network.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base, ../cluster, daily-scan.yaml]
images:
  - {name: shelfquake, newName: shelfquake, newTag: 0.1.0}
