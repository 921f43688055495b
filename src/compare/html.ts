// The report as one file that needs no network. Names reach it only as JSON, and the script puts them in text nodes.
import { createHash } from "node:crypto";
import { STYLE } from "./page/style.ts";
import type { Report } from "./scores.ts";

/** `script` is the bundle of page/main.ts. The policy lets no other script run and nothing be fetched. */
export function html(report: Report, script: string): string {
  const data = JSON.stringify(report).replaceAll("<", "\\u003c");
  const code = script.replace(/<(\/script|!--)/gi, "\\x3c$1").replace(/\r\n?/g, "\n");
  const hash = createHash("sha256").update(code).digest("base64");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>Horn solvers compared</title>
<style>${STYLE}</style>
</head>
<body>
<main><noscript>This report needs JavaScript. results.csv has the same data.</noscript></main>
<script id="report" type="application/json">${data}</script>
<script>${code}</script>
</body>
</html>
`;
}
