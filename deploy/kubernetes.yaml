# Mudline on Kubernetes: the service, a Dask scheduler and workers, with the store on S3.
# Push the image of deploy/Dockerfile to your registry and put its name below. Then:
#
#   kubectl create secret generic mudline-service \
#     --from-literal=PREFECT_SERVER_API_AUTH_STRING=user:password \
#     --from-literal=PREFECT_SERVER_DATABASE_CONNECTION_URL=postgresql+asyncpg://...
#   kubectl create secret generic mudline-store --from-literal=MUDLINE_STORE=s3://bucket/store \
#     --from-literal=AWS_ACCESS_KEY_ID=... --from-literal=AWS_SECRET_ACCESS_KEY=...
#   kubectl apply -f deploy/kubernetes.yaml
#   kubectl port-forward deployment/mudline-service 4200
apiVersion: apps/v1
kind: Deployment
metadata: {name: mudline-scheduler}
spec:
  selector: {matchLabels: {app: mudline, role: scheduler}}
  template:
    metadata: {labels: {app: mudline, role: scheduler}}
    spec:
      enableServiceLinks: false
      containers:
        - name: scheduler
          image: mudline
          command: [dask, scheduler, --no-dashboard]
          livenessProbe: {tcpSocket: {port: 8786}, initialDelaySeconds: 60, periodSeconds: 30}
---
apiVersion: v1
kind: Service
metadata: {name: mudline-scheduler}
spec:
  selector: {app: mudline, role: scheduler}
  ports: [{port: 8786}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: mudline-worker}
spec:
  replicas: 8
  selector: {matchLabels: {app: mudline, role: worker}}
  template:
    metadata: {labels: {app: mudline, role: worker}}
    spec:
      enableServiceLinks: false
      containers:
        - name: worker
          image: mudline
          command: [dask, worker, "tcp://mudline-scheduler:8786", --nthreads, "1", --no-dashboard]
          envFrom: [{secretRef: {name: mudline-store}}]
          resources: {requests: {cpu: "1", memory: 1Gi}, limits: {memory: 4Gi}}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata: {name: mudline-studies}
spec:
  accessModes: [ReadWriteOnce]
  resources: {requests: {storage: 20Gi}}
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: mudline-service}
spec:
  strategy: {type: Recreate}
  selector: {matchLabels: {app: mudline, role: service}}
  template:
    metadata: {labels: {app: mudline, role: service}}
    spec:
      enableServiceLinks: false
      securityContext: {fsGroup: 1000}
      containers:
        - name: service
          image: mudline
          command: [mudline, serve, /studies, --cluster, "tcp://mudline-scheduler:8786"]
          envFrom: [{secretRef: {name: mudline-service}}, {secretRef: {name: mudline-store}}]
          # The server listens on loopback, which an httpGet probe cannot reach.
          startupProbe:
            exec: &health
              command: [python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:4200/api/health', timeout=10)"]
            timeoutSeconds: 15
            failureThreshold: 30
          livenessProbe: {exec: *health, periodSeconds: 30, timeoutSeconds: 15, failureThreshold: 4}
          volumeMounts: [{name: studies, mountPath: /studies}]
      volumes: [{name: studies, persistentVolumeClaim: {claimName: mudline-studies}}]
---
# Whoever reaches a Dask scheduler or worker can run code on it: admit Mudline's own pods only.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {name: mudline}
spec:
  podSelector: {matchLabels: {app: mudline}}
  ingress: [{from: [{podSelector: {matchLabels: {app: mudline}}}]}]
