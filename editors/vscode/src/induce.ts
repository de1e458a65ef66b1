// From data files to a `.sag` file that induces their grammar.

import * as vscode from "vscode";
import { openDraft } from "./draft";
import type { Preview } from "./preview";
import type { Server } from "./server";
import { plain } from "./text";

type Item = vscode.QuickPickItem & { grammar?: string };

/** Asks for the files if none are given. */
export async function induceFromFiles(server: Server, preview: Preview, given?: vscode.Uri[]): Promise<void> {
  const files = given ?? (await vscode.window.showOpenDialog({ canSelectMany: true, title: "Data files" }));
  const grammar = files?.[0] && (await pickGrammar(server, files[0]));
  if (grammar) await preview.show(await openDraft(server, grammar, files));
}

async function pickGrammar(server: Server, file: vscode.Uri): Promise<string | undefined> {
  const ranking = new vscode.CancellationTokenSource();
  const options = { placeHolder: "What kind of data is it?", matchOnDescription: true };
  const picked = await vscode.window.showQuickPick(grammarsFor(server, file, ranking.token), options);
  ranking.cancel();
  return picked?.grammar;
}

/** Those that fit the file come first, with their answers. */
async function grammarsFor(
  server: Server,
  file: vscode.Uri,
  stop: vscode.CancellationToken,
): Promise<Item[]> {
  const [grammars, fitting] = await Promise.all([
    server.request("sag/grammars", {}),
    // The block that is written will say what is wrong with the file.
    server.request("sag/readings", { uri: file.toString() }, stop).catch(() => []),
  ]);
  const others = grammars.filter(
    ({ uri, buildingBlock }) => !buildingBlock && !fitting.some((it) => it.grammar === uri),
  );
  const heading = (label: string): Item => ({ label, kind: vscode.QuickPickItemKind.Separator });
  const item = (label: string, description: string, grammar: string): Item => ({
    label: plain(label),
    description: plain(description),
    grammar,
  });
  return [
    heading("fit the data"),
    ...fitting.map((it) => item(it.name, it.answer || it.description, it.grammar)),
    heading("in this workspace"),
    ...others
      .filter((it) => !it.bundled)
      .map((it) => item(vscode.workspace.asRelativePath(vscode.Uri.parse(it.uri)), it.description, it.uri)),
    heading("bundled"),
    ...others.filter((it) => it.bundled).map((it) => item(it.name, it.description, it.uri)),
  ];
}
