// The induced grammar as a read-only document beside its source.

import { posix } from "node:path";
import * as vscode from "vscode";
import { oneAtATime } from "./one-at-a-time";
import type { PreviewName } from "./protocol";
import { toRange } from "./ranges";
import type { Server } from "./server";
import { messageOf, plain } from "./text";

const SCHEME = "sag-preview";
/** VS Code does not say if it fails to apply a text. */
const LONGEST_UPDATE_MILLISECONDS = 30_000;

interface Content {
  text: string;
  names: PreviewName[];
}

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
  private readonly contents = new Map<string, Content>();
  private readonly refreshers = new Map<string, () => Promise<void>>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        this.contents.delete(uri.toString());
        this.refreshers.delete(uri.toString());
      }),
      vscode.languages.registerDefinitionProvider(
        { scheme: SCHEME },
        {
          provideDefinition: (document, position) => this.nameAt(document, position)?.source,
        },
      ),
      vscode.languages.registerHoverProvider({ scheme: SCHEME }, { provideHover: this.hover.bind(this) }),
      server.onShowPreview((source) => this.show(source)),
      server.onStatus((source) => this.refresh(source)),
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
    await this.refresh(source);
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    return (this.contents.get(uri.toString()) ?? (await this.fetch(uri))).text;
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private nameAt(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): { range: vscode.Range; source: vscode.Location } | undefined {
    const names = this.contents.get(document.uri.toString())?.names;
    const name = names?.find((it) => toRange(it.range).contains(position));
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

  private async fetch(uri: vscode.Uri): Promise<Content> {
    const content = await this.server
      .request("sag/preview", { uri: sourceOf(uri).toString() })
      .catch((failure: unknown) => ({ text: `// ${plain(messageOf(failure))}\n`, names: [] }));
    this.contents.set(uri.toString(), content);
    return content;
  }

  /**
   * VS Code turns each new text into edits of the old one, in the background. If several are under way it can
   * apply more than one set of edits, which garbles the document. So it gets a text only once it shows the last.
   */
  private async refresh(source: vscode.Uri): Promise<void> {
    const key = previewOf(source).toString();
    const document = vscode.workspace.textDocuments.find((it) => it.uri.toString() === key);
    if (!document) return;
    const refresher = this.refreshers.get(key) ?? oneAtATime(() => this.update(document));
    this.refreshers.set(key, refresher);
    await refresher();
  }

  private async update(document: vscode.TextDocument): Promise<void> {
    const { text } = await this.fetch(document.uri);
    if (document.isClosed) this.contents.delete(document.uri.toString());
    if (document.isClosed || withLineFeeds(text) === withLineFeeds(document.getText())) return;
    this.changed.fire(document.uri);
    await nextChange(document);
  }
}

function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

function nextChange(document: vscode.TextDocument): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      subscription.dispose();
      resolve();
    };
    const timer = setTimeout(end, LONGEST_UPDATE_MILLISECONDS);
    const subscription = vscode.workspace.onDidChangeTextDocument((change) => {
      if (change.document === document && change.contentChanges.length > 0) end();
    });
  });
}
