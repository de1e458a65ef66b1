// `examples` blocks in the Testing view: one item per file, and under it one per block.

import * as vscode from "vscode";
import type { Block, Range } from "./protocol";
import { toRange } from "./ranges";
import type { Server } from "./server";
import { messageOf, plain } from "./text";

/** Changes come in bursts, as in a checkout. */
const SETTLE_MILLISECONDS = 300;

export class TestView implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("sag", "Sag");
  private readonly subscriptions: vscode.Disposable;
  private readonly changed: vscode.Uri[] = [];
  private timer?: NodeJS.Timeout;

  constructor(private readonly server: Server) {
    const discover = this.discover.bind(this);
    const discoverSoon = (uri: vscode.Uri): void => {
      this.changed.push(uri);
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void discover(), SETTLE_MILLISECONDS);
    };
    this.controller.refreshHandler = discover;
    this.controller.createRunProfile("Induce", vscode.TestRunProfileKind.Run, this.run.bind(this), true);
    const watcher = vscode.workspace.createFileSystemWatcher("**/*.sag");
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      watcher,
      watcher.onDidCreate(discoverSoon),
      watcher.onDidChange(discoverSoon),
      watcher.onDidDelete(discoverSoon),
      server.onStartOrStop(discover),
      server.onStatus((uri) => {
        const blocks = server.blocks(uri);
        if (blocks) this.setBlocks(uri, blocks);
        else discoverSoon(uri);
      }),
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private async discover(): Promise<void> {
    await this.server.noteChanges(this.changed.splice(0));
    // A server that is down has said so already.
    const found = await this.server.request("sag/blocks", {}).catch(() => []);
    const files = new Map(items(this.controller.items).map((file): [string, typeof found] => [file.id, []]));
    for (const block of found) {
      const id = vscode.Uri.parse(block.uri).toString();
      files.set(id, [...(files.get(id) ?? []), block]);
    }
    for (const [id, blocks] of files) {
      const uri = vscode.Uri.parse(id);
      this.setBlocks(uri, this.server.blocks(uri) ?? blocks);
    }
  }

  private setBlocks(uri: vscode.Uri, blocks: { name: string; range: Range }[]): void {
    const id = uri.toString();
    if (blocks.length === 0) {
      this.controller.items.delete(id);
      return;
    }
    let file = this.controller.items.get(id);
    if (!file) {
      file = this.controller.createTestItem(id, plain(vscode.workspace.asRelativePath(uri)), uri);
      this.controller.items.add(file);
    }
    const old = file.children;
    const children = blocks.map(({ name, range }, position) => {
      const childId = `${position} ${encodeURIComponent(name)}`;
      const item = old.get(childId) ?? this.controller.createTestItem(childId, plain(name), uri);
      item.range = toRange(range);
      return item;
    });
    old.replace(children);
  }

  private async run(request: vscode.TestRunRequest, cancellation: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const wanted = (item: vscode.TestItem): boolean => !request.exclude?.includes(item);
    const chosen = (request.include ?? items(this.controller.items)).filter(wanted);
    const tests = chosen.flatMap((item) => (item.parent ? [item] : items(item.children))).filter(wanted);
    for (const test of tests) run.enqueued(test);
    for (const test of tests) {
      try {
        const block = test.uri && (await this.runBlock(run, test, test.uri, cancellation));
        report(run, test, block);
      } catch (failure) {
        run.errored(test, new vscode.TestMessage(messageOf(failure)));
      }
    }
    run.end();
  }

  private async runBlock(
    run: vscode.TestRun,
    test: vscode.TestItem,
    uri: vscode.Uri,
    cancellation: vscode.CancellationToken,
  ): Promise<Block | undefined> {
    await this.server.open(uri);
    if (cancellation.isCancellationRequested) return undefined;
    run.started(test);
    const block = parseInt(test.id);
    const stop = cancellation.onCancellationRequested(() =>
      this.server.execute("sag.job.cancel", uri, { block }),
    );
    try {
      return (await this.server.execute("sag.job.run", uri, { block }))?.blocks[block];
    } finally {
      stop.dispose();
    }
  }
}

function report(run: vscode.TestRun, test: vscode.TestItem, block: Block | undefined): void {
  if (block?.state === "blocked") {
    run.errored(test, new vscode.TestMessage("This file or one of its imports has errors."));
    return;
  }
  if (block?.state !== "done") {
    run.skipped(test);
    return;
  }
  const lines = block.jobs.flatMap(({ name, emits }) =>
    block.jobs.length > 1 ? [`  ${name}`, ...emits.map((it) => `    ${it}`)] : emits.map((it) => `  ${it}`),
  );
  const output = [`${block.name}: ${block.title}`, ...lines].map((line) => `${plain(line)}\r\n`);
  run.appendOutput(output.join(""), undefined, test);
  const messages = block.failures.map(({ range, message }) =>
    Object.assign(new vscode.TestMessage(message.split("\n").map(plain).join("\n")), {
      location: test.uri && new vscode.Location(test.uri, toRange(range)),
    }),
  );
  if (messages.length > 0) run.failed(test, messages, block.milliseconds ?? undefined);
  else run.passed(test, block.milliseconds ?? undefined);
}

function items(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}
