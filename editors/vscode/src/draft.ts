// A `.sag` file that applies a grammar to data files. It is not written until the user saves it.

import * as vscode from "vscode";
import type { Choice } from "./protocol";
import type { Server } from "./server";

export async function openDraft(
  server: Server,
  grammar: string,
  files: vscode.Uri[],
  choices: Choice[] = [],
): Promise<vscode.Uri> {
  const scaffold = await server.request("sag/scaffold", { grammar, choices, files: files.map(String) });
  const file = vscode.Uri.parse(scaffold.uri);
  const document = await vscode.workspace.openTextDocument(
    scaffold.exists ? file : unusedDraft(file, scaffold.text),
  );
  if (document.getText() === "") {
    const edit = new vscode.WorkspaceEdit();
    edit.insert(document.uri, new vscode.Position(0, 0), scaffold.text);
    await vscode.workspace.applyEdit(edit);
  }
  await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.One, preview: false });
  return document.uri;
}

/** An unsaved document that will be saved as `file`, or under a numbered name if another draft has that one. */
function unusedDraft(file: vscode.Uri, text: string): vscode.Uri {
  for (let number = 1; ; number++) {
    const path = number === 1 ? file.path : file.path.replace(/\.sag$/, `.${number}.sag`);
    const draft = file.with({ scheme: "untitled", path });
    const open = vscode.workspace.textDocuments.find((it) => it.uri.toString() === draft.toString());
    if (!open || ["", text].includes(open.getText())) return draft;
  }
}
