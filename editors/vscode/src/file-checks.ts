// Matches a file against the answer, and marks what does not fit until the file is edited or closed.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { FileCheck } from "./protocol";
import { toRange } from "./ranges";
import type { Server } from "./server";
import { plain } from "./text";

export class FileChecks implements vscode.Disposable {
  private readonly misfits = vscode.languages.createDiagnosticCollection("sag check");
  private readonly subscriptions = vscode.Disposable.from(
    this.misfits,
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      this.misfits.delete(document.uri);
    }),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const { input } of closed)
        if (input instanceof vscode.TabInputText) this.misfits.delete(input.uri);
    }),
  );

  constructor(private readonly server: Server) {}

  async check(source: vscode.Uri): Promise<void> {
    const [file] = (await vscode.window.showOpenDialog({ title: "File to check", openLabel: "Check" })) ?? [];
    if (!file) return;
    const check = await this.server.request("sag/checkFile", {
      uri: source.toString(),
      file: file.toString(),
    });
    const diagnostics = check.misfits.map(({ range, message }) =>
      Object.assign(new vscode.Diagnostic(toRange(range), message), { source: "sag" }),
    );
    if (diagnostics[0]) await vscode.window.showTextDocument(file, { selection: diagnostics[0].range });
    this.misfits.clear();
    this.misfits.set(file, diagnostics);
    void vscode.window.showInformationMessage(plain(`${posix.basename(file.path)}: ${verdict(check)}`));
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}

function verdict({ form, total, rejected }: FileCheck): string {
  if (form === "lines") return `${total - rejected} of ${total} lines fit`;
  return rejected === 0 ? "it fits" : "it does not fit";
}
