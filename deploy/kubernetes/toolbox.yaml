# Somewhere to run the runbook's commands. It is not in the kustomization: make it, and delete it after.
apiVersion: v1
kind: Pod
metadata:
  name: toolbox
  namespace: gleanery
spec:
  automountServiceAccountToken: false
  restartPolicy: Never
  containers:
    - name: toolbox
      image: example.com/you/gleanery:0.1.0
      command: [sleep, "86400"]
      envFrom:
        - configMapRef: {name: settings}
        - secretRef: {name: secrets}
        - secretRef: {name: chain}
