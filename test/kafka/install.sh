#!/usr/bin/env bash
# Installs the broker, the two clients and Confluent's serializers beside the broker tests, unless they are there.
set -euo pipefail
cd "$(dirname "$0")"

if ! cmp -s broker/pom.xml broker/jars/.installed; then
  rm -rf broker/jars
  mvn --batch-mode --quiet -f broker/pom.xml dependency:copy-dependencies -DoutputDirectory=jars
  cp broker/pom.xml broker/jars/.installed
fi

if ! cmp -s serializers/package-lock.json serializers/node_modules/.installed; then
  npm ci --prefix serializers --ignore-scripts
  cp serializers/package-lock.json serializers/node_modules/.installed
fi

has_clients() {
  cmp -s package-lock.json node_modules/.installed && node -e 'require("@confluentinc/kafka-javascript")' 2>/dev/null
}
has_clients && exit 0

# Compiling takes minutes, so every clone on a machine shares one build.
build=$(node -p '[process.platform, process.arch, process.versions.modules].join("-")')-$(cksum <package-lock.json | cut -d' ' -f1)
cache="${XDG_CACHE_HOME:-$HOME/.cache}/fe-stream/kafka-clients-$build"
rm -rf node_modules
if [ -d "$cache" ]; then
  cp -a "$cache" node_modules
  has_clients && exit 0
fi

npm ci --ignore-scripts
# From the librdkafka source in the package, so that only the registry is needed. Its make takes every job that it
# can, hence the limit on the load.
CKJS_LINKING=dynamic npm_config_build_from_source=true MAKEFLAGS="-l$(getconf _NPROCESSORS_ONLN)" \
  npm rebuild @confluentinc/kafka-javascript
node -e 'require("@confluentinc/kafka-javascript")'
cp package-lock.json node_modules/.installed

mkdir -p "$(dirname "$cache")"
cp -a node_modules "$cache.$$"
rm -rf "$cache"
mv "$cache.$$" "$cache"
