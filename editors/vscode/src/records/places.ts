// From a cell to its text in the file.

import * as vscode from "vscode";
import type { Range } from "../protocol";
import { toRange } from "../ranges";

export function editorOf(uri: vscode.Uri): vscode.TextEditor | undefined {
  return vscode.window.visibleTextEditors.find((it) => it.document.uri.toString() === uri.toString());
}

/** The column whose front tab is this file. Unlike `editorOf`, it finds a file too large for extensions. */
export function columnOf(uri: vscode.Uri): vscode.ViewColumn | undefined {
  return vscode.window.tabGroups.all.find((group) => fileIn(group)?.toString() === uri.toString())
    ?.viewColumn;
}

export function fileIn({ activeTab }: vscode.TabGroup): vscode.Uri | undefined {
  return activeTab?.input instanceof vscode.TabInputText ? activeTab.input.uri : undefined;
}

/** Selects the text if an editor shows it, and leaves the focus alone. */
export function markPlace(uri: vscode.Uri, place: Range): void {
  const editor = editorOf(uri);
  if (!editor) return;
  const range = toRange(place);
  editor.selection = new vscode.Selection(range.start, range.end);
  editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

/** Goes to the text, in a column that does not cover the panel. */
export async function openPlace(uri: vscode.Uri, place: Range, panel?: vscode.ViewColumn): Promise<void> {
  const other = vscode.window.tabGroups.all.find((group) => group.viewColumn !== panel)?.viewColumn;
  const viewColumn = columnOf(uri) ?? other ?? vscode.ViewColumn.Beside;
  // `showTextDocument` refuses a file of over 50 MB. A preview tab would close the grammar's.
  const options: vscode.TextDocumentShowOptions = { viewColumn, selection: toRange(place), preview: false };
  await vscode.commands.executeCommand("vscode.open", uri, options);
}
