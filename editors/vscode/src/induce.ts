// From data files to a `.sag` file that induces their grammar.

import * as vscode from "vscode";
import type { Preview } from "./preview";
import type { GrammarInfo } from "./protocol";
import type { Server } from "./server";
import { plain } from "./text";

/** Asks for the files if none are given. */
export async function induceFromFiles(server: Server, preview: Preview, given?: vscode.Uri[]): Promise<void> {
  const files = given ?? (await vscode.window.showOpenDialog({ canSelectMany: true, title: "Data files" }));
  const grammar = files && (await pickGrammar(await server.request("sag/grammars", {})));
  if (!grammar) return;

  const scaffold = await server.request("sag/scaffold", {
    grammar: grammar.uri,
    files: files.map((file) => file.toString()),
  });
  const uri = vscode.Uri.parse(scaffold.uri);
  const edit = new vscode.WorkspaceEdit();
  edit.createFile(uri, { contents: new TextEncoder().encode(scaffold.text) });
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`Cannot create ${uri.fsPath}.`);
  await vscode.window.showTextDocument(uri, { preview: false });
  await preview.show(uri);
}

async function pickGrammar(grammars: GrammarInfo[]): Promise<GrammarInfo | undefined> {
  const section = (label: string, bundled: boolean): (vscode.QuickPickItem & { grammar?: GrammarInfo })[] => [
    { label, kind: vscode.QuickPickItemKind.Separator },
    ...grammars
      .filter((grammar) => grammar.bundled === bundled)
      .map((grammar) => ({
        label: plain(bundled ? grammar.name : vscode.workspace.asRelativePath(vscode.Uri.parse(grammar.uri))),
        description: plain(grammar.description),
        grammar,
      })),
  ];
  const items = [...section("in this workspace", false), ...section("bundled", true)];
  const options = { placeHolder: "What kind of data is it?", matchOnDescription: true };
  return (await vscode.window.showQuickPick(items, options))?.grammar;
}
