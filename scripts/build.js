// Bundles the CLI and the library into dist/. Each command's code is a chunk of its own, so start-up reads only what it runs.
// Nothing is minified: Node prints the line at which an error was thrown.
import { copyFile, rm } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildPage } from "./build-page.js";
import { buildReference } from "./build-reference.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
await rm("dist", { recursive: true, force: true });

await Promise.all([
  build({
    entryPoints: { main: "src/cli/main.ts", index: "src/index.ts", tasks: "src/subjects/worker.ts" },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    mainFields: ["module", "main"],
    // Native code, and large libraries that few commands load, stay packages.
    external: [
      "@duckdb/node-bindings",
      "@aws-sdk/*",
      "@platformatic/kafka",
      "apache-arrow",
      "iconv-lite",
      "luxon",
      "tinypool",
      "undici",
    ],
    banner: {
      js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
    },
    logLevel: "warning",
  }),
  buildReference(),
  buildPage(),
]);
await copyFile("src/library/api.d.ts", "dist/index.d.ts");
