FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/wcs \
    && /opt/wcs/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home wcs \
    && install --directory --owner wcs /data
COPY --from=build /opt/wcs /opt/wcs
# The installation is read-only to this user, so compiled code is cached elsewhere.
ENV PATH=/opt/wcs/bin:$PATH NUMBA_CACHE_DIR=/home/wcs/numba
USER 10001
# The store is kept in the working folder unless --store says otherwise.
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/healthz', timeout=4)"]
ENTRYPOINT ["wcs"]
CMD ["demo", "--port", "8080"]
