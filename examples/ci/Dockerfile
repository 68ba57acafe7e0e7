# Build it in a repository that has targets/ and depends on psd2-conformance.
# The full image has git, which a dependency on a git URL needs.
FROM node:22 AS install
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci

FROM node:22-slim
WORKDIR /app
COPY --from=install /app/node_modules node_modules
# Keep keys out of this folder: mount them from a Secret.
COPY targets targets
ENV PATH=/app/node_modules/.bin:$PATH
# The image's own user, as a number so that Kubernetes can tell that it is not root.
USER 1000
ENTRYPOINT ["psd2-conformance"]
