# The full image has Git, which npm needs for a dependency on a Git URL.
FROM node:22 AS build
WORKDIR /app
COPY package.json package-lock.json *.tgz ./
RUN npm ci --omit=dev

FROM node:22-slim AS runtime
# The native drivers check certificates against the system's list, which this image lacks.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates \
  && rm -rf /var/lib/apt/lists/* \
  && install --directory --owner=node --group=node /data
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY . .
ENV NODE_ENV=production HEADGATE_DATA=/data HEADGATE_PIPELINES=pipelines HEADGATE_ROOTS=data HOST=0.0.0.0
USER node

# The workers' image for Dataflow: docker build --target dataflow
FROM runtime AS dataflow
ENV HEADGATE_HOME=/app/node_modules/headgate
COPY --from=build /app/node_modules/headgate/deploy/dataflow-boot /opt/apache/beam/boot
ENTRYPOINT ["/opt/apache/beam/boot"]
CMD []

FROM runtime AS service
EXPOSE 8080
# Node is the first process, with no shell or npm before it, so that it gets SIGTERM.
ENTRYPOINT ["node", "node_modules/.bin/headgate"]
CMD ["serve"]
