// Run after changing objects.js: node deploy/kibana/build.js

import { writeFileSync } from "node:fs";
import { objects } from "./objects.js";

const lines = objects.map((object) => `${JSON.stringify(object)}\n`);
writeFileSync(new URL("skysafe.ndjson", import.meta.url), lines.join(""));
