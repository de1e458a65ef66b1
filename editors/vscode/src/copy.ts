// Puts the answer on the clipboard, in another notation or as one of its emits.

import * as vscode from "vscode";
import type { Notation } from "./protocol";
import type { Server } from "./server";
import { plain } from "./text";

interface Choice extends vscode.QuickPickItem {
  text: () => Promise<string> | string;
}

export async function copyAnswer(server: Server, source: vscode.Uri): Promise<void> {
  const block = server.blocks(source)?.find((it) => it.active && it.state === "done");
  const emits = (block?.jobs[block.selected]?.emits ?? []).map((emit): Choice => ({
    label: plain(emit),
    description: "emit",
    text: () => emit,
  }));
  const notation = (label: string, format: Notation): Choice => ({
    label,
    text: async () => {
      const { text } = await server.request("sag/export", { uri: source.toString(), format });
      return format === "regex" ? text.replace(/\n$/, "") : text;
    },
  });
  const notations = [
    notation("Regular expression", "regex"),
    notation("Lark", "lark"),
    notation("ABNF", "abnf"),
  ];
  const choice = await vscode.window.showQuickPick([...notations, ...emits], {
    placeHolder: "Copy the answer as",
  });
  if (!choice) return;
  await vscode.env.clipboard.writeText(await choice.text());
  vscode.window.setStatusBarMessage("$(check) Copied", 3000);
}
