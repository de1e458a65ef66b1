// Opens the records panels: one for each selection of data files, and one that follows the active `.sag` editor.

import * as vscode from "vscode";
import { openDraft } from "../draft";
import { openPage } from "../page";
import { type Preview, sourceOf } from "../preview";
import type { Choice } from "../protocol";
import type { Server } from "../server";
import { BlockPanel } from "./block-panel";
import { DataPanel } from "./data-panel";
import { columnOf, fileIn } from "./places";

export class RecordViews implements vscode.Disposable {
  private readonly data = new Map<string, DataPanel>();
  private block?: BlockPanel;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
    private readonly preview: Preview,
  ) {
    const follow = this.followEditor.bind(this);
    this.subscriptions = vscode.Disposable.from(
      server.onShowRecords(this.showBlock.bind(this)),
      server.onStatus(follow),
      vscode.window.onDidChangeActiveTextEditor(follow),
    );
  }

  /** Without files it takes the active editor's, or else asks. */
  async read(given?: vscode.Uri[]): Promise<void> {
    const active = fileIn(vscode.window.tabGroups.activeTabGroup);
    const isData = (uri: vscode.Uri): boolean => uri.scheme === "file" && !uri.path.endsWith(".sag");
    const chosen =
      given ??
      (active && isData(active) ? [active] : undefined) ??
      (await vscode.window.showOpenDialog({ canSelectMany: true, title: "Data files", openLabel: "Read" }));
    if (!chosen) return;
    const [first, ...others] = chosen.filter(isData);
    if (!first) throw new Error("Choose a data file on disk. For a .sag file, use Sag: Show Records.");

    const key = [first, ...others].join("\n");
    const open = this.data.get(key);
    if (open) {
      open.panel.reveal();
      return;
    }
    const isInFront = active?.toString() === first.toString();
    const panel = openPage(this.extension, "records", vscode.ViewColumn[isInFront ? "Beside" : "Active"]);
    const refine = (grammar: string, choices: Choice[], hasFields: boolean): Promise<void> =>
      this.refine(panel, [first, ...others], { grammar, choices, hasFields });
    this.data.set(key, new DataPanel(this.server, panel, [first, ...others], refine));
    panel.onDidDispose(() => this.data.delete(key));
  }

  showBlock(document: vscode.Uri): void {
    if (this.block) {
      this.block.follow(document);
      const { panel } = this.block;
      panel.reveal(panel.viewColumn === columnOf(document) ? vscode.ViewColumn.Beside : undefined, true);
      return;
    }
    const panel = openPage(this.extension, "records", vscode.ViewColumn.Beside, true);
    this.block = new BlockPanel(this.server, panel, document);
    panel.onDidDispose(() => (this.block = undefined));
  }

  dispose(): void {
    this.subscriptions.dispose();
    for (const view of [...this.data.values(), this.block]) view?.panel.dispose();
  }

  private followEditor(): void {
    const editor = vscode.window.activeTextEditor;
    const document = editor && sourceOf(editor.document.uri);
    const hasRecords = document && this.server.blocks(document)?.some((it) => it.fields);
    void vscode.commands.executeCommand("setContext", "sag.hasRecords", hasRecords);
    if (hasRecords) this.block?.follow(document);
  }

  /** Opens a reading as an unsaved `.sag` file, with its records or else its grammar beside it. */
  private async refine(
    from: vscode.WebviewPanel,
    files: vscode.Uri[],
    { grammar, choices, hasFields }: { grammar: string; choices: Choice[]; hasFields: boolean },
  ): Promise<void> {
    const draft = await openDraft(this.server, grammar, files, choices);
    if (hasFields) {
      this.showBlock(draft);
      from.dispose();
    } else {
      await this.preview.show(draft);
    }
  }
}
