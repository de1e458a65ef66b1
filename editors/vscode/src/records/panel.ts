// A panel with one page of records. Its subclasses say what is read.

import * as vscode from "vscode";
import type { Choice, ReadParams, Records } from "../protocol";
import type { Server } from "../server";
import { messageOf, showFailure } from "../text";
import { type DataRequest, type FromPage, PAGE_SIZE, type ToPage, type View } from "./messages";
import { nextOutlier } from "./outliers";
import { markPlace, openPlace } from "./places";
import { saveRecords } from "./save";

export abstract class RecordsPanel {
  protected records?: Records;
  protected readonly subscriptions: vscode.Disposable[] = [];
  protected readonly closing = new vscode.CancellationTokenSource();
  private failure?: string;
  private busy = true;
  private unsaved = false;
  private first = 0;
  /** Counts the requests, so that a slow reply cannot replace a newer one. */
  private turn = 0;
  /** Whether a load was put off because the panel was hidden. */
  private outdated = false;

  constructor(
    protected readonly server: Server,
    readonly panel: vscode.WebviewPanel,
  ) {
    panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showFailure));
    panel.onDidChangeViewState(async () => {
      if (this.outdated) await this.load();
    });
    panel.onDidDispose(() => {
      this.closing.cancel();
      vscode.Disposable.from(...this.subscriptions).dispose();
    });
    this.subscriptions.push(
      server.onStartOrStop(() => this.load()),
      vscode.workspace.onDidChangeTextDocument(() => {
        if (this.unsaved !== this.isUnsaved()) this.show();
      }),
    );
  }

  /** Undefined while it is too early to ask. */
  protected abstract params(): ReadParams | undefined;
  protected abstract describe(): Pick<View, "sources" | "source" | "data"> & { title: string };
  protected abstract selectSource(source: number): Promise<void>;
  protected abstract choose(choice: Choice): Promise<void>;
  protected receiveOther?(request: DataRequest): Promise<void>;

  /** Forgets the table, before something else is read. */
  protected clear(): void {
    this.records = this.failure = undefined;
    this.first = 0;
  }

  protected async load(): Promise<void> {
    if (this.isClosed()) return;
    const turn = ++this.turn;
    this.outdated = !this.panel.visible;
    if (this.outdated) return;
    this.busy = true;
    this.show();
    try {
      const params = this.params();
      if (!params) return;
      const page = { first: this.first, count: PAGE_SIZE };
      const records = await this.server.request("sag/records", { ...params, ...page }, this.closing.token);
      if (turn !== this.turn) return;
      this.records = records;
      this.first = records.first;
      this.failure = undefined;
    } catch (failure) {
      if (turn !== this.turn) return;
      this.failure = messageOf(failure);
    }
    this.busy = false;
    this.show();
  }

  protected show(): void {
    if (this.isClosed()) return;
    const { title, ...subject } = this.describe();
    this.panel.title = `${title} (records)`;
    this.unsaved = this.isUnsaved();
    const { records, failure, busy, unsaved } = this;
    this.post({ kind: "view", view: { ...subject, records, failure, busy, unsaved } });
  }

  private isClosed(): boolean {
    return this.closing.token.isCancellationRequested;
  }

  private isUnsaved(): boolean {
    const data = this.records && vscode.Uri.parse(this.records.uri).toString();
    const document = vscode.workspace.textDocuments.find((it) => it.uri.toString() === data);
    return document !== undefined && document.isDirty && document.languageId !== "sag";
  }

  private post(message: ToPage): void {
    if (!this.isClosed()) void this.panel.webview.postMessage(message);
  }

  private async receive(message: FromPage): Promise<void> {
    const data = this.records && vscode.Uri.parse(this.records.uri);
    switch (message.kind) {
      case "ready":
        this.show();
        return;
      case "page":
        this.first = message.first;
        return this.load();
      case "source":
        this.clear();
        return this.selectSource(message.source);
      case "choose":
        return this.choose(message.choice);
      case "place":
        if (data && message.open) await openPlace(data, message.range, this.panel.viewColumn);
        else if (data) markPlace(data, message.range);
        return;
      case "outlier": {
        const params = this.params();
        const cursor = params && (await nextOutlier(this.server, params, message.after, message.column));
        if (cursor) this.post({ kind: "cursor", cursor });
        return;
      }
      case "save": {
        const params = this.params();
        if (params && data) await saveRecords(this.server, params, data, message.form);
        return;
      }
      default:
        return this.receiveOther?.(message);
    }
  }
}
