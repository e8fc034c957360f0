# The only pods that get the master secret. The second is there for when the first fails.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: chain-worker
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  selector:
    matchLabels: {app: chain-worker}
  template:
    metadata:
      labels: {app: chain-worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9000"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: chain-worker
          image: gleanery
          args: [worker, --queue, chain]
          envFrom:
            - configMapRef: {name: settings}
            - secretRef: {name: secrets}
            - secretRef: {name: chain}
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
            requests: {cpu: "200m", memory: 384Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 100Mi}
