// Makes a checkout ready to run: installs the dependencies unless they are there as locked, and builds.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);

function packagesIn(lockFile) {
  const file = new URL(lockFile, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {};
}

const installed = packagesIn("node_modules/.package-lock.json");
const isInstalled = Object.entries(packagesIn("package-lock.json")).every(
  ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
);
if (!isInstalled) {
  // `npm install --global <git URL>` passes its own mode down, and `npm pack --dry-run` too.
  const install =
    "npm ci --global=false --dry-run=false --include=dev --ignore-scripts --no-audit --loglevel=error";
  const { status } = spawnSync(install, { cwd: fileURLToPath(root), shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.js");
