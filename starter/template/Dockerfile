# The full image has Git, which npm needs for a dependency on a Git URL.
FROM node:22 AS build
WORKDIR /app
COPY package.json package-lock.json *.tgz ./
RUN npm ci --omit=dev

FROM node:22-slim AS service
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
EXPOSE 8080
# Node is the first process, with no shell or npm before it, so that it gets SIGTERM.
ENTRYPOINT ["node", "node_modules/.bin/headgate"]
CMD ["serve"]
