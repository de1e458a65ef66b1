// The records of a document's active block, as it is typed.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { Choice, ReadParams } from "../protocol";
import type { Server } from "../server";
import { RecordsPanel } from "./panel";
import { editorOf } from "./places";

export class BlockPanel extends RecordsPanel {
  private source?: number;
  /** Outlasts the table, so that a source that cannot be read is no dead end. */
  private offered = { sources: [] as string[], source: 0 };
  /** The positions of the active block and its selected job. Undefined until the server has the document. */
  private job?: string;

  constructor(
    server: Server,
    panel: vscode.WebviewPanel,
    private document: vscode.Uri,
  ) {
    super(server, panel);
    this.subscriptions.push(
      server.onStatus(async (uri) => {
        if (uri.toString() === this.document.toString()) await this.refresh();
      }),
    );
    void this.refresh();
  }

  follow(document: vscode.Uri): void {
    if (document.toString() === this.document.toString()) return;
    this.document = document;
    this.job = this.source = undefined;
    this.clear();
    void this.refresh();
  }

  protected params(): ReadParams | undefined {
    // The server would take a document that is not open for a data file.
    if (this.server.blocks(this.document) || this.server.failed)
      return { uri: this.document.toString(), source: this.source };
    if (this.job === undefined) return undefined;
    throw new Error(`${posix.basename(this.document.path)} is not open.`);
  }

  protected describe() {
    const { sources, source } = this.records ?? this.offered;
    this.offered = { sources, source };
    return { title: posix.basename(this.document.path, ".sag"), sources, source: this.source ?? source };
  }

  protected async selectSource(source: number): Promise<void> {
    this.source = source;
    await this.load();
  }

  /** The editor gets the focus, so that its Undo is at hand. */
  protected async choose(choice: Choice): Promise<void> {
    await this.server.execute("sag.records.choose", this.document, { source: this.source, choice });
    const viewColumn = editorOf(this.document)?.viewColumn ?? vscode.ViewColumn.Beside;
    await vscode.window.showTextDocument(this.document, { viewColumn });
  }

  private async refresh(): Promise<void> {
    const blocks = this.server.blocks(this.document);
    const active = blocks?.findIndex((it) => it.active) ?? -1;
    const job = `${active} ${blocks?.[active]?.selected ?? 0}`;
    // A syntax error can hide every block for a moment, and the table should outlast that.
    if (blocks && (this.job === undefined || (active >= 0 && job !== this.job))) {
      this.job = job;
      this.source = undefined;
      this.offered = { sources: [], source: 0 };
      this.clear();
    }
    await this.load();
  }
}
