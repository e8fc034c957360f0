"""The agents' API, at /api/public/v1. It follows OpenTrain's."""
