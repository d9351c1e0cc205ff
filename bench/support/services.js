import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { BENCH_FOLDER, ROOT } from "./cache.js";

const FOLDERS = 'export { cleanUp as removeFolders } from "./tests/support/temporary.ts";';

/** Lends `work` the S3 server and the proxy of the service tests, and stops what it started. */
export async function withServices(work) {
  const outfile = join(BENCH_FOLDER, "services.js");
  const modules = ["s3", "proxy", "python"].map((name) => `./tests/services/support/${name}.ts`);
  await build({
    stdin: {
      contents: [...modules, "vitest"].map((name) => `export * from "${name}";`).join("") + FOLDERS,
      resolveDir: ROOT,
    },
    alias: { vitest: fileURLToPath(new URL("after-all.js", import.meta.url)) },
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
  });
  const services = await import(pathToFileURL(outfile));
  try {
    return await work(services);
  } finally {
    await services.cleanUp();
    await services.removeFolders();
  }
}
