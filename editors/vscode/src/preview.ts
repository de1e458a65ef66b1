// The induced grammar as a read-only document beside its source.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { PreviewName } from "./protocol";
import { toRange } from "./ranges";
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
  /** By preview. */
  private readonly names = new Map<string, PreviewName[]>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.names.delete(uri.toString())),
      vscode.languages.registerDefinitionProvider(
        { scheme: SCHEME },
        {
          provideDefinition: (document, position) => this.nameAt(document, position)?.source,
        },
      ),
      vscode.languages.registerHoverProvider({ scheme: SCHEME }, { provideHover: this.hover.bind(this) }),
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
      const { text, names } = await this.server.request("sag/preview", { uri: sourceOf(uri).toString() });
      this.names.set(uri.toString(), names);
      return text;
    } catch (failure) {
      this.names.delete(uri.toString());
      return `// ${plain(messageOf(failure))}\n`;
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private nameAt(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): { range: vscode.Range; source: vscode.Location } | undefined {
    const name = this.names.get(document.uri.toString())?.find((it) => toRange(it.range).contains(position));
    if (!name) return undefined;
    const source = new vscode.Location(vscode.Uri.parse(name.source.uri), toRange(name.source.range));
    return { range: toRange(name.range), source };
  }

  /** The hover of the rule in the source, which need not be open. */
  private async hover(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.Hover | undefined> {
    const name = this.nameAt(document, position);
    if (!name) return undefined;
    const { uri, range } = name.source;
    const hover = await this.server.request("textDocument/hover", {
      textDocument: { uri: uri.toString() },
      position: { line: range.start.line, character: range.start.character },
    });
    return hover ? new vscode.Hover(new vscode.MarkdownString(hover.contents.value), name.range) : undefined;
  }

  private refresh(source: vscode.Uri): void {
    this.changed.fire(previewOf(source));
  }
}
