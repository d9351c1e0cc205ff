// Bundles the dashboard's script and style into dist/page/. The CLI writes both into each page.
import { build } from "esbuild";

const CREDITS = `/*! Includes Observable Plot (ISC, Observable, Inc.); D3, topojson-client and world-atlas (ISC, Mike Bostock);
and Natural Earth's outlines (public domain). */`;

export async function buildPage() {
  await build({
    entryPoints: { main: "src/dashboard/page/main.ts", style: "src/dashboard/page/styles/index.css" },
    outdir: "dist/page",
    bundle: true,
    minify: true,
    target: ["chrome111", "firefox115", "safari16.4"],
    // The outlines stay text until the map first needs them.
    loader: { ".json": "text" },
    banner: { js: CREDITS },
    logLevel: "warning",
  });
}
