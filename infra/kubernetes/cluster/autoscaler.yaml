apiVersion: kubernetes.dask.org/v1
kind: DaskAutoscaler
metadata:
  name: shelfquake
  namespace: shelfquake
spec:
  cluster: shelfquake
  minimum: 1
  maximum: 100
