FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY . .
RUN npm run build
RUN npm prune --omit=dev --ignore-scripts

FROM node:22-slim AS runtime
# The native drivers check certificates against the system's list, which this image lacks.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates \
  && rm -rf /var/lib/apt/lists/* \
  && install --directory --owner=node --group=node /data
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/samples samples
ENV NODE_ENV=production HEADGATE_DATA=/data HOST=0.0.0.0
USER node

# Dataflow starts its workers through the image's entry point: docker build --target dataflow
FROM runtime AS dataflow
COPY deploy/dataflow-boot /opt/apache/beam/boot
ENTRYPOINT ["/opt/apache/beam/boot"]
CMD []

FROM runtime AS service
EXPOSE 8080
# Node is the first process, with no shell or npm before it, so that it gets SIGTERM.
ENTRYPOINT ["node", "dist/cli/main.js"]
CMD ["serve"]
