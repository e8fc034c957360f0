# Gleanery's own parts. PostgreSQL, Temporal and the bucket are yours to bring: docs/deploying.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gleanery
resources:
  - settings.yaml
  - gateway.yaml
  - worker.yaml
  - media-worker.yaml
  - chain-worker.yaml
images:
  - name: gleanery
    newName: example.com/you/gleanery
    newTag: 0.1.0
