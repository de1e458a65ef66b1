// The panel with railroad diagrams and a box to try a text. It follows the active `.sag` editor.

import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import type { FromPage, ToPage } from "./panel-messages";
import type { Server } from "./server";
import { messageOf, showFailure } from "./text";

export class Diagrams implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private source?: vscode.Uri;
  /** Counts the requests of each kind, so that a slow reply cannot replace a newer one. */
  private readonly turns = { grammar: 0, trial: 0 };
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {
    this.subscriptions = vscode.Disposable.from(
      server.onStatus(async (uri) => {
        if (uri.toString() === this.source?.toString()) await this.draw();
      }),
      vscode.window.onDidChangeActiveTextEditor(async (editor) => {
        if (!editor || !server.blocks(editor.document.uri)) return;
        this.source = editor.document.uri;
        await this.draw();
      }),
    );
  }

  show(source: vscode.Uri): void {
    this.source = source;
    if (this.panel) {
      this.panel.reveal();
      void this.draw();
      return;
    }
    const assets = vscode.Uri.joinPath(this.extension, "dist");
    const options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    this.panel = vscode.window.createWebviewPanel(
      "sag.diagrams",
      "Diagrams",
      vscode.ViewColumn.Beside,
      options,
    );
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showFailure));
    this.panel.webview.html = page(this.panel.webview, assets);
  }

  dispose(): void {
    this.subscriptions.dispose();
    this.panel?.dispose();
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.kind === "ready") await this.draw();
    else if (message.kind === "try") await this.tryText(message.text);
    else if (this.source)
      await this.server.execute("sag.job.add", this.source, { text: message.text, valid: message.valid });
  }

  private async draw(): Promise<void> {
    if (!this.panel?.visible || !this.source) return;
    this.panel.title = `${posix.basename(this.source.path, ".sag")} (diagrams)`;
    const block = this.server.blocks(this.source)?.find((it) => it.active);
    const heading = block
      ? `${block.jobs[block.selected]?.name ?? block.name}: ${block.title}`
      : posix.basename(this.source.path);
    const absence = block
      ? (block.failures[0]?.message ?? "There is no grammar to draw.")
      : "This file has no single grammar: it needs a start symbol, and an examples block if it leaves choices.";
    await this.post({ kind: "grammar", heading, takesExamples: block !== undefined }, async (uri) => {
      const drawing = await this.server.request("sag/railroad", { uri });
      // The page styles it with the theme's colours, and its policy forbids inline styles.
      return drawing ? { svg: drawing.svg.replace(/<style.*?<\/style>/gs, "") } : { note: absence };
    });
  }

  private async tryText(text: string): Promise<void> {
    await this.post({ kind: "trial", text }, async (uri) => ({
      trial: (await this.server.request("sag/tryText", { uri, text })) ?? undefined,
    }));
  }

  /** Sends a message once the server has supplied the rest of it. */
  private async post(message: ToPage, complete: (uri: string) => Promise<Partial<ToPage>>): Promise<void> {
    if (!this.source) return;
    const turn = ++this.turns[message.kind];
    const rest = await complete(this.source.toString()).catch((failure: unknown) => ({
      note: messageOf(failure),
    }));
    if (turn === this.turns[message.kind]) await this.panel?.webview.postMessage({ ...message, ...rest });
  }
}

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${asset("panel.css")}">
  </head>
  <body>
    <h1 id="heading"></h1>
    <label for="text">Try a text</label>
    <textarea id="text" rows="3" placeholder="One text, or several lines" spellcheck="false" wrap="off"></textarea>
    <div id="trial" aria-live="polite"></div>
    <label id="fitting"><input id="fit" type="checkbox" checked> Fit the diagrams to the panel</label>
    <div id="diagrams" tabindex="0" role="img" aria-label="Railroad diagrams"></div>
    <script nonce="${nonce}" src="${asset("panel.js")}"></script>
  </body>
</html>`;
}
