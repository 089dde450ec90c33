FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY busbridge busbridge
COPY examples examples
COPY migrations migrations
COPY service service
COPY solver solver
COPY worker worker
RUN python -m venv /opt/busbridge && /opt/busbridge/bin/pip install --no-cache-dir .

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 busbridge && install -d -o busbridge -m 700 /data
COPY --from=build /opt/busbridge /opt/busbridge
ENV PATH=/opt/busbridge/bin:$PATH \
    BUSBRIDGE_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/home/busbridge/kernels
USER 10001
WORKDIR /home/busbridge
# Compile the solver now, so that a worker on the same kind of processor starts in seconds.
RUN python -c "from solver.solve import warm_up; warm_up()"
EXPOSE 8000
# This refuses to start until a key has been added: `docker run … busbridge keys add NAME`.
CMD ["busbridge", "serve", "--host", "0.0.0.0"]
