# The operator creates a cluster, runs the study on it, and deletes the cluster.
apiVersion: kubernetes.dask.org/v1
kind: DaskJob
metadata:
  name: study
  namespace: shelfquake
  labels: {app.kubernetes.io/name: shelfquake}
spec:
  cluster:
    spec: {} # filled from ../cluster/cluster.yaml by the kustomization
  job:
    spec:
      restartPolicy: OnFailure # a restart resumes the run
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: study
          image: shelfquake:0.1.0
          command: [shelfquake, run, $(STUDY), --out, $(STUDY_RESULTS), --scheduler, $(DASK_SCHEDULER_ADDRESS)]
          envFrom:
            - configMapRef: {name: shelfquake}
            - secretRef: {name: shelfquake-s3}
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "1", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts: [{name: scratch, mountPath: /tmp}]
      volumes: [{name: scratch, emptyDir: {}}]
