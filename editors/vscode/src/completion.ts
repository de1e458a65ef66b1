// If typing has reached another word by the time that completions arrive, VS Code shows those same items for
// the new word and does not ask again. It does ask if there were none.

import type * as vscode from "vscode";
import type * as lsp from "vscode-languageclient/node";

export async function withoutStaleItems(
  document: vscode.TextDocument,
  position: vscode.Position,
  context: vscode.CompletionContext,
  cancellation: vscode.CancellationToken,
  next: lsp.ProvideCompletionItemsSignature,
): Promise<vscode.CompletionItem[] | vscode.CompletionList | null | undefined> {
  const line = (): string => (position.line < document.lineCount ? document.lineAt(position.line).text : "");
  const before = line();
  const items = await next(document, position, context, cancellation);
  const after = line();
  const typed = after.slice(
    position.character,
    position.character + Math.max(0, after.length - before.length),
  );
  return /\W\w/.test(typed) ? undefined : items;
}
