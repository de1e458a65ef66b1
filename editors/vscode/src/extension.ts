// The entry point: starts the server and connects each view and command to it.

import * as vscode from "vscode";
import { copyAnswer } from "./copy";
import { Diagrams } from "./diagrams";
import { FileChecks } from "./file-checks";
import { induceFromFiles } from "./induce";
import { Preview, sourceOf } from "./preview";
import { RecordViews } from "./records/views";
import { Server } from "./server";
import { StatusBar } from "./status-bar";
import { TestView } from "./test-view";
import { showFailure } from "./text";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.extensionUri);
  const preview = new Preview(server);
  const diagrams = new Diagrams(server, context.extensionUri);
  const checks = new FileChecks(server);
  const records = new RecordViews(server, context.extensionUri, preview);
  context.subscriptions.push(server, preview, diagrams, checks, records);
  context.subscriptions.push(new StatusBar(server), new TestView(server));

  const command = (name: string, run: (clicked?: vscode.Uri, selected?: vscode.Uri[]) => unknown): void => {
    const guarded = async (clicked: unknown, selected: unknown): Promise<void> => {
      // Menus pass other things than URIs too.
      const uris = Array.isArray(selected) ? selected.filter((it) => it instanceof vscode.Uri) : undefined;
      try {
        await run(clicked instanceof vscode.Uri ? clicked : undefined, uris);
      } catch (failure) {
        showFailure(failure);
      }
    };
    context.subscriptions.push(vscode.commands.registerCommand(name, guarded));
  };
  command("sag.showPreview", (clicked) => preview.show(source(clicked)));
  command("sag.showDiagrams", (clicked) => {
    diagrams.show(source(clicked));
  });
  command("sag.run", (clicked) => server.execute("sag.job.run", source(clicked)));
  command("sag.cancel", (clicked) => server.execute("sag.job.cancel", source(clicked)));
  command("sag.saveGrammar", (clicked) => saveGrammar(server, source(clicked)));
  command("sag.copyAnswer", (clicked) => copyAnswer(server, source(clicked)));
  command("sag.checkFile", (clicked) => checks.check(source(clicked)));
  command("sag.showRecords", (clicked) => {
    records.showBlock(source(clicked));
  });
  command("sag.read", (clicked, selected) => records.read(files(clicked, selected)));
  command("sag.induceFromFiles", (clicked, selected) =>
    induceFromFiles(server, preview, files(clicked, selected)),
  );
  command("sag.restartServer", () => server.restart());
  command("sag.showLog", () => {
    server.log.show(true);
  });

  running = server;
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** The `.sag` file that a command is about. */
function source(clicked?: vscode.Uri): vscode.Uri {
  const document = vscode.window.activeTextEditor?.document;
  const uri = clicked ?? (document?.languageId === "sag" ? document.uri : undefined);
  if (!uri) throw new Error("Open a .sag file first.");
  return sourceOf(uri);
}

/** The data files that a menu was opened on. */
function files(clicked?: vscode.Uri, selected?: vscode.Uri[]): vscode.Uri[] | undefined {
  return selected?.length ? selected : clicked && [clicked];
}

async function saveGrammar(server: Server, source: vscode.Uri): Promise<void> {
  const beside = source.with({ path: `${source.path.replace(/\.sag$/, "")}.induced.sag` });
  const defaultUri = source.scheme === "file" ? beside : undefined;
  const target = await vscode.window.showSaveDialog({ defaultUri, filters: { Sag: ["sag"] } });
  if (!target) return;
  await server.execute("sag.job.save", source, { target: target.toString() });
  await vscode.window.showTextDocument(target);
}
