# Built from the root of a checkout; compose.yaml does that.
FROM python:3.11-slim
COPY pyproject.toml setup.py constraints.txt README.md LICENSE /source/
COPY assets /source/assets
COPY callbacks /source/callbacks
COPY compute /source/compute
COPY dashboard /source/dashboard
COPY gapminer /source/gapminer
COPY studies /source/studies
RUN pip install --no-cache-dir --constraint /source/constraints.txt '/source[cluster]' \
    && useradd --create-home gapminer \
    && install -d -o gapminer -m 700 /data
USER gapminer
ENV GAPMINER_HOME=/data NUMBA_CACHE_DIR=/home/gapminer/numba
ENTRYPOINT ["gapminer"]
