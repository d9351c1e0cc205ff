// Bundles the dashboard's script and style into dist/page/. The CLI writes both into each page.
import { build } from "esbuild";
import { basemapPlugin } from "./build-basemap.js";

const CREDITS = `/*! Includes Observable Plot (ISC, Observable, Inc.); D3, topojson-client and world-atlas (ISC, Mike Bostock);
Natural Earth's outlines and lakes (public domain); and places from GeoNames (CC BY 4.0). */`;

export async function buildPage() {
  await build({
    entryPoints: { main: "src/dashboard/page/main.ts", style: "src/dashboard/page/styles/index.css" },
    outdir: "dist/page",
    bundle: true,
    minify: true,
    target: ["chrome111", "firefox115", "safari16.4"],
    plugins: [basemapPlugin],
    banner: { js: CREDITS },
    logLevel: "warning",
  });
}
