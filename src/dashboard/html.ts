import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { packagePath } from "../package-path.ts";
import type { PageContent } from "./data.ts";

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M14 2 9 15 7 9 1 7z" fill="#3d9bd6"/></svg>',
);

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** The whole page. Its policy allows its own script and style, and no request but a served page's refresh. */
export async function pageHtml(content: PageContent): Promise<string> {
  const script = await readFile(packagePath("dist/page/main.js"), "utf8");
  const style = await readFile(packagePath("dist/page/style.css"), "utf8");
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "img-src data:",
    `connect-src ${content.version === undefined ? "'none'" : "'self'"}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ].join("; ");
  // Without a "<", no text from the lake can end the element or open a comment in it.
  const json = JSON.stringify(content).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>skysafe</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<style>${style}</style>
</head>
<body>
<noscript>This dashboard needs JavaScript.</noscript>
<script type="application/json" id="content">${json}</script>
<script>${script}</script>
</body>
</html>
`;
}
