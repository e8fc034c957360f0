apiVersion: v1
kind: ConfigMap
metadata:
  name: settings
data:
  GLEANERY_PUBLIC_URL: https://market.example.com
  GLEANERY_MAIL_FROM: Gleanery <hello@example.com>
  GLEANERY_TEMPORAL_ADDRESS: temporal-frontend.temporal:7233
  GLEANERY_TEMPORAL_NAMESPACE: gleanery
  GLEANERY_BLOB_URL: s3://your-bucket/gleanery
  # Your ingress controller's addresses. It must overwrite or drop CF-IPCountry and CF-Region-Code.
  GLEANERY_TRUSTED_PROXIES: 10.0.0.0/8
  # Endpoints learn late that a pod is stopping.
  GLEANERY_DRAIN_SECONDS: "10"
  GLEANERY_SHUTDOWN_SECONDS: "30"
  AWS_REGION: us-east-1
