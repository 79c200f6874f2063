# From the project's root: docker build -f infra/Dockerfile -t shelfquake:0.1.0 .
FROM python:3.11-slim AS build
WORKDIR /source
RUN python -m venv /opt/shelfquake
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY hazard hazard
COPY workflows workflows
RUN /opt/shelfquake/bin/pip install --no-cache-dir --no-compile -c constraints.txt ".[kubernetes]"
RUN /opt/shelfquake/bin/shelfquake compile --portable
# This bytecode is checked by its source's hash, because a layer need not keep the dates of files.
RUN python -m compileall -q -f -j 0 --invalidation-mode checked-hash -x /tests/ /opt/shelfquake/lib

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home shelfquake
# The base image has no bytecode of the standard library, and no process here could save it.
RUN python -m compileall -q -f -j 0 --invalidation-mode checked-hash -x '/tests?/' /usr/local/lib/python3.11
COPY --from=build /opt/shelfquake /opt/shelfquake
# Only /tmp is written, so the root file system can be read-only. NUMBA_CACHE_DIR takes the kernels
# of a processor that cannot run those of the image.
ENV PATH=/opt/shelfquake/bin:$PATH \
    HOME=/tmp \
    NUMBA_CACHE_DIR=/tmp/numba \
    MPLCONFIGDIR=/tmp/matplotlib \
    DASK_TEMPORARY_DIRECTORY=/tmp \
    OMP_NUM_THREADS=1 \
    OPENBLAS_NUM_THREADS=1
USER 10001
WORKDIR /tmp
CMD ["shelfquake", "--help"]
