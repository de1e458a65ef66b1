// The induced grammar as a read-only document beside its source.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { Server } from "./server";
import { messageOf, plain } from "./text";

const SCHEME = "sag-preview";

/** The document that a preview shows; any other URI is its own source. */
export function sourceOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === SCHEME ? vscode.Uri.parse(decodeURIComponent(uri.query)) : uri;
}

function previewOf(source: vscode.Uri): vscode.Uri {
  const path = `${posix.basename(source.path, ".sag")} (induced).sag`;
  return vscode.Uri.from({ scheme: SCHEME, path, query: encodeURIComponent(source.toString()) });
}

export class Preview implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      server.onShowPreview((source) => this.show(source)),
      server.onStatus((source) => {
        this.refresh(source);
      }),
    );
  }

  async show(source: vscode.Uri): Promise<void> {
    const uri = previewOf(source);
    const showing = vscode.window.visibleTextEditors.find(
      (it) => it.document.uri.toString() === uri.toString(),
    );
    const viewColumn = showing?.viewColumn ?? vscode.ViewColumn.Beside;
    await vscode.window.showTextDocument(uri, { viewColumn, preserveFocus: true, preview: false });
    // A job may have ended while the document was opening.
    this.refresh(source);
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    try {
      return (await this.server.request("sag/preview", { uri: sourceOf(uri).toString() })).text;
    } catch (failure) {
      return `// ${plain(messageOf(failure))}\n`;
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private refresh(source: vscode.Uri): void {
    this.changed.fire(previewOf(source));
  }
}
