# Whoever reaches a scheduler or a worker can run any code on it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: shelfquake-private
  namespace: shelfquake
spec:
  podSelector: {}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: shelfquake}
    # The operator asks the scheduler how many workers it wants.
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: dask-operator}
      ports:
        - {protocol: TCP, port: 8786}
        - {protocol: TCP, port: 8787}
