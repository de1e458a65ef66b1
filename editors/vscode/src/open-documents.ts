// VS Code holds on to a document for minutes after its last tab is closed, if an extension has opened it.
// Its jobs would run on and their errors stay in the data files, so this closes it for the server at once.

import * as vscode from "vscode";

export class OpenDocuments implements vscode.Disposable {
  /** Those that VS Code has open and the server has not. */
  private readonly closed = new Set<string>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly notify: (method: string, params: object) => Promise<void>,
    private readonly onClosed: (uri: vscode.Uri) => void,
  ) {
    // A folder goes with one event, so this watches every name.
    const watcher = vscode.workspace.createFileSystemWatcher("**", true, true, false);
    this.subscriptions = vscode.Disposable.from(
      watcher,
      watcher.onDidDelete((gone) =>
        this.closeUnseen(({ path }) => path === gone.path || path.startsWith(`${gone.path}/`)),
      ),
      vscode.window.tabGroups.onDidChangeTabs(async ({ closed }) => {
        await this.closeUnseen((uri) => closed.some((tab) => shows(tab, uri)));
        for (const document of documents()) if (hasTab(document.uri)) await this.reopen(document);
      }),
      // A rename edits documents that have no tab.
      vscode.workspace.onDidChangeTextDocument(async ({ document }) => {
        if (document.isDirty) await this.reopen(document);
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.closed.delete(uri.toString())),
    );
  }

  isClosed(uri: vscode.Uri): boolean {
    return this.closed.has(uri.toString());
  }

  async reopen(document: vscode.TextDocument): Promise<void> {
    const { languageId, version } = document;
    const uri = document.uri.toString();
    if (!this.closed.delete(uri)) return;
    await this.notify("textDocument/didOpen", {
      textDocument: { uri, languageId, version, text: document.getText() },
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async closeUnseen(isConcerned: (uri: vscode.Uri) => boolean): Promise<void> {
    for (const { uri } of documents()) {
      if (!isConcerned(uri) || hasTab(uri) || this.isClosed(uri)) continue;
      this.closed.add(uri.toString());
      this.onClosed(uri);
      await this.notify("textDocument/didClose", { textDocument: { uri: uri.toString() } });
    }
  }
}

function documents(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter((it) => it.languageId === "sag" && it.uri.scheme === "file");
}

function hasTab(uri: vscode.Uri): boolean {
  return vscode.window.tabGroups.all.some((group) => group.tabs.some((tab) => shows(tab, uri)));
}

function shows({ input }: vscode.Tab, uri: vscode.Uri): boolean {
  if (input instanceof vscode.TabInputText) return input.uri.toString() === uri.toString();
  return input instanceof vscode.TabInputTextDiff && input.modified.toString() === uri.toString();
}
