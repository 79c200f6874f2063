apiVersion: v1
kind: Namespace
metadata:
  name: shelfquake
  labels:
    pod-security.kubernetes.io/enforce: restricted
