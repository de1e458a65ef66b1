// The records of data files. The grammar and the choices live only here, until they are saved or refined.

import { posix } from "node:path";
import * as vscode from "vscode";
import { oneAtATime } from "../one-at-a-time";
import type { Choice, ReadParams } from "../protocol";
import type { Server } from "../server";
import { messageOf } from "../text";
import type { DataRequest, DataView } from "./messages";
import { RecordsPanel } from "./panel";

export type Refine = (grammar: string, choices: Choice[], hasFields: boolean) => Promise<void>;

export class DataPanel extends RecordsPanel {
  private file: vscode.Uri;
  /** Without one, the server picks the layout. */
  private grammar?: string;
  private choices: Choice[] = [];
  private others: Pick<DataView, "readings" | "readingsFailure"> = {};
  private rankings = 0;

  constructor(
    server: Server,
    panel: vscode.WebviewPanel,
    private readonly files: [vscode.Uri, ...vscode.Uri[]],
    private readonly refine: Refine,
  ) {
    super(server, panel);
    this.file = files[0];
    // A log can grow faster than it is read.
    const reload = oneAtATime(() => this.loadAndRank());
    const changed = async (uri: vscode.Uri): Promise<void> => {
      if (uri.toString() === this.file.toString()) await reload();
    };
    for (const folder of new Set(files.map((file) => vscode.Uri.joinPath(file, "..").toString()))) {
      const pattern = new vscode.RelativePattern(vscode.Uri.parse(folder), "*");
      const watcher = vscode.workspace.createFileSystemWatcher(pattern);
      this.subscriptions.push(watcher);
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) event(changed);
    }
    void reload();
  }

  protected params(): ReadParams {
    return { uri: this.file.toString(), grammar: this.grammar, choices: this.choices };
  }

  protected describe() {
    return {
      title: posix.basename(this.file.path),
      sources: this.files.map((file) => posix.basename(file.path)),
      source: this.files.indexOf(this.file),
      data: { grammar: this.grammar ?? this.records?.grammar, settled: this.choices, ...this.others },
    };
  }

  protected async selectSource(source: number): Promise<void> {
    this.file = this.files[source] ?? this.file;
    this.choices = [];
    this.others = {};
    await this.loadAndRank();
  }

  protected async choose(choice: Choice): Promise<void> {
    this.choices = [...this.choicesBut(choice.subject), choice];
    await this.load();
  }

  protected override async receiveOther(request: DataRequest): Promise<void> {
    if (request.kind === "unchoose") {
      this.choices = this.choicesBut(request.subject);
      await this.load();
    } else if (request.kind === "grammar") {
      const grammar = request.grammar ?? (await askForGrammar());
      if (!grammar) return;
      this.clear();
      this.grammar = grammar;
      this.choices = [];
      await this.load();
    } else {
      const isShown = request.grammar === this.describe().data.grammar;
      await this.refine(request.grammar, isShown ? this.choices : [], isShown && this.records !== undefined);
    }
  }

  private choicesBut(subject: string): Choice[] {
    return this.choices.filter((it) => it.subject !== subject);
  }

  /** Ranking tries many grammars, so the table comes first. */
  private async loadAndRank(): Promise<void> {
    const ranking = ++this.rankings;
    await this.load();
    const others = await this.server
      .request("sag/readings", { uri: this.file.toString() }, this.closing.token)
      .then(
        (readings) => ({ readings }),
        (failure: unknown) => ({ readings: [], readingsFailure: messageOf(failure) }),
      );
    if (ranking !== this.rankings) return;
    this.others = others;
    this.show();
  }
}

async function askForGrammar(): Promise<string | undefined> {
  const options = { title: "Grammar or saved reader", openLabel: "Read", filters: { Sag: ["sag"] } };
  return (await vscode.window.showOpenDialog(options))?.[0]?.toString();
}
