"""The Platform API, for annotation platforms that an employer has connected."""
