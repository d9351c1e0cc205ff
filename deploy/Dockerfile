# Spark with skysafe on its PATH: for the executors of `skysafe rebuild --engine spark`, and for starting it.
# From the root of a checkout: docker build --file deploy/Dockerfile --tag skysafe-spark .

# Use the release of Spark that your cluster runs.
ARG SPARK_IMAGE=apache/spark:4.0.1-scala2.13-java17-python3-ubuntu

FROM node:22-bookworm-slim AS build
WORKDIR /opt/skysafe
COPY package.json package-lock.json tsconfig.json LICENSE ./
RUN npm ci --ignore-scripts
# Named one by one, so that no lake and no .env gets into the image.
COPY bin bin
COPY deploy/spark deploy/spark
COPY scripts scripts
COPY sql sql
COPY src src
RUN node scripts/build.js && npm prune --omit=dev --ignore-scripts && rm -r scripts src

FROM ${SPARK_IMAGE}
USER root
COPY --from=build /usr/local/bin/node /usr/local/bin/node
COPY --from=build /opt/skysafe /opt/skysafe
RUN chmod +x /opt/skysafe/bin/skysafe.js && ln -s /opt/skysafe/bin/skysafe.js /usr/local/bin/skysafe
# The image's user has no home folder.
ENV SKYSAFE_CACHE_FOLDER=/tmp/skysafe-cache
USER spark
