// Runs the language server, and keeps the status that it last sent for each document.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { withoutStaleItems } from "./completion";
import { Fading } from "./fading";
import { LensReminder } from "./lens-reminder";
import { OpenDocuments } from "./open-documents";
import { findProgram, versionOf } from "./program";
import type { Block, Commands, Requests, Status } from "./protocol";
import { messageOf, plain } from "./text";

/** One crash is mended by a restart. A second within this time is left to the user. */
const CRASH_MEMORY_MILLISECONDS = 3 * 60_000;

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("Sag", { log: true });
  private readonly statusChanged = new vscode.EventEmitter<vscode.Uri>();
  readonly onStatus = this.statusChanged.event;
  private readonly previewWanted = new vscode.EventEmitter<vscode.Uri>();
  readonly onShowPreview = this.previewWanted.event;
  private readonly recordsWanted = new vscode.EventEmitter<vscode.Uri>();
  readonly onShowRecords = this.recordsWanted.event;
  private readonly runningChanged = new vscode.EventEmitter<void>();
  readonly onStartOrStop = this.runningChanged.event;

  /** Whether it is down until the user acts. */
  failed = false;
  private client?: Client;
  /** Restarts take turns, and requests wait for the last. */
  private starting = Promise.resolve();
  private lastCrash = -Infinity;
  private readonly statuses = new Map<string, Status>();
  private readonly fading = new Fading();
  private readonly lenses = new LensReminder((document) => {
    this.client?.getFeature("textDocument/codeLens").getProvider(document)?.onDidChangeCodeLensEmitter.fire();
  });
  private readonly documents = new OpenDocuments(this.notify.bind(this), this.forget.bind(this));
  private readonly subscriptions = vscode.Disposable.from(
    this.log,
    this.lenses,
    this.documents,
    this.fading,
    vscode.workspace.onDidGrantWorkspaceTrust(() => this.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("sag.server.path")) {
        await this.restart();
      } else if (change.affectsConfiguration("sag")) {
        const settings = { sag: vscode.workspace.getConfiguration("sag") };
        await this.notify("workspace/didChangeConfiguration", { settings });
      }
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      this.forget(uri);
    }),
  );

  constructor(private readonly extension: vscode.Uri) {}

  /** Undefined until the server has the document open. */
  blocks(uri: vscode.Uri): Block[] | undefined {
    return this.statuses.get(uri.toString())?.blocks;
  }

  async request<M extends keyof Requests>(
    method: M,
    params: Requests[M][0],
    cancellation: vscode.CancellationToken = lsp.CancellationToken.None,
  ): Promise<Requests[M][1]> {
    await this.starting;
    if (!this.client?.isRunning()) throw new Error("The sag server is not running. Use Sag: Restart Server.");
    return this.client.sendRequest(method, params, cancellation);
  }

  async execute<C extends keyof Commands>(command: C, uri: vscode.Uri, params = {}): Promise<Commands[C]> {
    const argument = { uri: uri.toString(), ...params };
    return (await this.request("workspace/executeCommand", {
      command,
      arguments: [argument],
    })) as Commands[C];
  }

  /** Has the server open a document, whether or not it has a tab. */
  async open(uri: vscode.Uri): Promise<void> {
    await this.documents.reopen(await vscode.workspace.openTextDocument(uri));
  }

  /** The server watches files itself, but may hear of a change later than the editor does. */
  async noteChanges(files: vscode.Uri[]): Promise<void> {
    const changes = files.map((file) => ({ uri: file.toString(), type: lsp.FileChangeType.Changed }));
    if (changes.length > 0) await this.notify("workspace/didChangeWatchedFiles", { changes });
  }

  restart(): Promise<void> {
    this.starting = this.starting.then(async () => {
      await this.stop();
      try {
        await this.start();
      } catch (failure) {
        const advice = "Correct the setting sag.server.path, or clear it and reinstall the extension.";
        void this.giveUp(`Cannot start the sag server: ${messageOf(failure)}. ${advice}`);
      }
    });
    return this.starting;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    this.statuses.clear();
    this.fading.clear();
    // One that has crashed or hangs cannot stop politely, and the library then ends its process.
    await client?.dispose().catch((failure: unknown) => {
      this.log.debug(messageOf(failure));
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private forget(uri: vscode.Uri): void {
    if (this.statuses.delete(uri.toString())) this.statusChanged.fire(uri);
  }

  private async notify(method: string, params: object): Promise<void> {
    await this.starting;
    if (this.client?.isRunning()) await this.client.sendNotification(method, params);
  }

  private async start(): Promise<void> {
    const program = findProgram(this.extension);
    this.log.info(`Starting ${await versionOf(program)} from ${program}`);
    const client = new Client(program, {
      documentSelector: ["file", "untitled"].map((scheme) => ({ language: "sag", scheme })),
      initializationOptions: vscode.workspace.getConfiguration("sag"),
      outputChannel: this.log,
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      middleware: {
        // After a restart the library opens every document that VS Code still holds.
        didOpen: async (document, next) => {
          if (!this.documents.isClosed(document.uri)) await next(document);
        },
        provideCompletionItem: withoutStaleItems,
        provideCodeLenses: (document, cancellation, next) => {
          this.lenses.asked(document.uri);
          return next(document, cancellation);
        },
        provideDocumentSemanticTokens: async (document, cancellation, next) => {
          const tokens = await next(document, cancellation);
          const legend = client.initializeResult?.capabilities.semanticTokensProvider?.legend;
          if (tokens && legend) this.fading.update(document, tokens, legend.tokenModifiers);
          return tokens;
        },
      },
      errorHandler: {
        error: () => ({ action: lsp.ErrorAction.Continue, handled: true }),
        closed: () => {
          // The library finishes with the client after this returns.
          if (this.client === client) setImmediate(() => void this.crashed());
          return { action: lsp.CloseAction.DoNotRestart, handled: true };
        },
      },
    });
    client.onNotification("sag/status", (status: Status) => {
      const uri = vscode.Uri.parse(status.uri);
      if (this.documents.isClosed(uri)) return;
      this.statuses.set(uri.toString(), status);
      this.lenses.changed(uri);
      this.statusChanged.fire(uri);
    });
    client.onNotification("sag/showPreview", ({ uri }: { uri: string }) => {
      this.previewWanted.fire(vscode.Uri.parse(uri));
    });
    client.onNotification("sag/showRecords", ({ uri }: { uri: string }) => {
      this.recordsWanted.fire(vscode.Uri.parse(uri));
    });
    await client.start();
    this.client = client;
    this.failed = false;
    this.runningChanged.fire();
  }

  private async crashed(): Promise<void> {
    const again = Date.now() - this.lastCrash < CRASH_MEMORY_MILLISECONDS;
    this.lastCrash = Date.now();
    if (!again) return this.restart();
    await this.stop();
    await this.giveUp("The sag server keeps stopping. Look at its log, then restart it.");
  }

  private async giveUp(message: string): Promise<void> {
    this.log.error(message);
    this.failed = true;
    this.runningChanged.fire();
    const choice = await vscode.window.showErrorMessage(plain(message), "Restart", "Settings", "Show Log");
    if (choice === "Restart") await this.restart();
    if (choice === "Settings")
      await vscode.commands.executeCommand("workbench.action.openSettings", "sag.server");
    if (choice === "Show Log") this.log.show();
  }
}

class Client extends lsp.LanguageClient {
  constructor(program: string, options: lsp.LanguageClientOptions) {
    super("sag", "Sag", { command: program, args: ["lsp"] }, options);
  }

  protected override fillInitializeParams(params: lsp.InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { sag: true, sagRecords: true };
  }
}
