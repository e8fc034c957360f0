# From the top of the repository: docker build -f deploy/Dockerfile -t gleanery .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
ENV UV_COMPILE_BYTECODE=1 UV_NO_CACHE=1 VIRTUAL_ENV=/opt/gleanery
COPY pyproject.toml requirements.lock ./
# The dependencies have a layer of their own, which a change to the code leaves alone.
# hadolint ignore=DL3013
RUN pip install --no-cache-dir --constraint requirements.lock uv \
    && uv venv "$VIRTUAL_ENV" \
    && uv pip install --torch-backend cpu --constraint requirements.lock \
        --requirement pyproject.toml --extra vision
COPY . .
RUN uv pip install --no-deps .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home gleanery
COPY --from=build /opt/gleanery /opt/gleanery
ENV PATH=/opt/gleanery/bin:$PATH \
    GLEANERY_MODE=production \
    GLEANERY_HOST=0.0.0.0 \
    GLEANERY_MONITOR_PORT=9000
USER 10001
WORKDIR /home/gleanery
EXPOSE 8000 9000
HEALTHCHECK --interval=10s --start-period=2m \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:9000/readyz', timeout=5)"]
ENTRYPOINT ["gleanery"]
CMD ["api"]
