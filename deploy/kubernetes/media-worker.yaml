# The gate. Each decodes two pictures and two recordings at a time.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: media-worker
spec:
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  selector:
    matchLabels: {app: media-worker}
  template:
    metadata:
      labels: {app: media-worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9000"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: media-worker
          image: gleanery
          args: [worker, --queue, media]
          envFrom:
            - configMapRef: {name: settings}
            - secretRef: {name: secrets}
          ports:
            - {name: monitor, containerPort: 9000}
          startupProbe:
            httpGet: {path: /livez, port: monitor}
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /livez, port: monitor}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: monitor}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 3Gi}
            limits: {memory: 12Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 10Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: media-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: media-worker}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: media-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: media-worker}
