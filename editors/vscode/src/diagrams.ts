// The panel with railroad diagrams and a box to try a text. It follows the active `.sag` editor.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { FromPage, ToPage } from "./diagram-messages";
import { openPage } from "./page";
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
    this.panel = openPage(this.extension, "diagrams", vscode.ViewColumn.Beside);
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showFailure));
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
