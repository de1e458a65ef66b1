// Fades the tokens that the server marks `inactive`. A token style could only set a colour, which no
// single value suits in every theme; opacity does.

import * as vscode from "vscode";

const NUMBERS_PER_TOKEN = 5;

export class Fading implements vscode.Disposable {
  private readonly style = vscode.window.createTextEditorDecorationType({
    opacity: "0.48",
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  private ranges = new WeakMap<vscode.TextDocument, vscode.Range[]>();
  // An editor loses its decorations when its tab is hidden.
  private readonly subscription = vscode.window.onDidChangeVisibleTextEditors(() => {
    this.paint(vscode.window.visibleTextEditors);
  });

  update(document: vscode.TextDocument, { data }: vscode.SemanticTokens, modifierNames: string[]): void {
    const inactive = 1 << modifierNames.indexOf("inactive");
    const ranges = [];
    let [line, start] = [0, 0];
    for (let at = 0; at < data.length; at += NUMBERS_PER_TOKEN) {
      const [down = 0, right = 0, length = 0, , modifiers = 0] = data.subarray(at, at + NUMBERS_PER_TOKEN);
      line += down;
      start = down === 0 ? start + right : right;
      if (modifiers & inactive) {
        ranges.push(new vscode.Range(line, start, line, start + length));
      }
    }
    this.ranges.set(document, ranges);
    this.paint(vscode.window.visibleTextEditors.filter((editor) => editor.document === document));
  }

  clear(): void {
    this.ranges = new WeakMap();
    this.paint(vscode.window.visibleTextEditors);
  }

  dispose(): void {
    this.subscription.dispose();
    this.style.dispose();
  }

  private paint(editors: readonly vscode.TextEditor[]): void {
    for (const editor of editors) editor.setDecorations(this.style, this.ranges.get(editor.document) ?? []);
  }
}
