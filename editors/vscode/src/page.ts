// Opens a panel on one of the pages in webview/. A page may run its own script and load nothing else.

import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import * as vscode from "vscode";

export function openPage(
  extension: vscode.Uri,
  name: "diagrams" | "records",
  column: vscode.ViewColumn,
  preserveFocus = false,
): vscode.WebviewPanel {
  const assets = vscode.Uri.joinPath(extension, "dist");
  const panel = vscode.window.createWebviewPanel(
    `sag.${name}`,
    name,
    { viewColumn: column, preserveFocus },
    {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [assets],
      // A table keeps its cursor and scroll position behind another tab.
      retainContextWhenHidden: name === "records",
    },
  );
  const { webview } = panel;
  const asset = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, file)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  const markup = readFileSync(vscode.Uri.joinPath(assets, `${name}.html`).fsPath, "utf8");
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${asset(`${name}.css`)}">
  </head>
  <body>
    ${markup}
    <script nonce="${nonce}" src="${asset(`${name}.js`)}"></script>
  </body>
</html>`;
  return panel;
}
