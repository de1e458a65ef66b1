// Asks where the records or their reader should go, and has the server write them.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { ReadParams } from "../protocol";
import type { Server } from "../server";
import { plain } from "../text";
import type { SavedForm } from "./messages";

/** The endings keep the suggested name apart from those of the data and its grammar. */
const FORMS: Record<SavedForm, { name: string; ending: string }> = {
  csv: { name: "CSV", ending: ".records.csv" },
  jsonl: { name: "JSON Lines", ending: ".jsonl" },
  parquet: { name: "Parquet", ending: ".parquet" },
  sag: { name: "Reader", ending: ".reader.sag" },
};

export async function saveRecords(
  server: Server,
  params: ReadParams,
  data: vscode.Uri,
  form: SavedForm,
): Promise<void> {
  const { name, ending } = FORMS[form];
  const { dir, name: stem } = posix.parse(data.path);
  const defaultUri = dir ? data.with({ scheme: "file", path: posix.join(dir, stem + ending) }) : undefined;
  const filters = { [name]: [form] };
  const target = await vscode.window.showSaveDialog({ title: `Save as ${name}`, defaultUri, filters });
  if (!target) return;
  const progress = {
    location: vscode.ProgressLocation.Window,
    title: plain(`Saving ${posix.basename(target.path)}`),
  };
  const { message } = await vscode.window.withProgress(progress, () =>
    server.execute("sag.records.save", data, { ...params, target: target.toString() }),
  );
  const actions = target.path.endsWith(".parquet") ? [] : ["Open"];
  if (await vscode.window.showInformationMessage(plain(message), ...actions))
    await vscode.commands.executeCommand("vscode.open", target);
}
