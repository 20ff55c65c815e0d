import { commandsOver, type Call, type Commands } from "./commands.js";
import { checkLoadOptions, type LoadOptions } from "./engine.js";
import { KildallError } from "./errors.js";
import type { Job, Reply } from "./messages.js";
import { compile, importFromNode, isNode } from "./platform.js";

/** The commands, run one after another on a thread of their own. Aborting a call stops it at once. */
export interface KildallWorker extends Commands<true> {
  /** Ends the thread and rejects the calls that are open. A later call starts a new thread. */
  close(this: void): void;
}

interface Thread {
  post(job: Job): void;
  /** Only a busy thread keeps a Node process alive. */
  setBusy(isBusy: boolean): void;
  stop(): void;
}

async function spawn(receive: (reply: Reply) => void, crash: (message: string) => void): Promise<Thread> {
  if (isNode) {
    const threads = await importFromNode<typeof import("node:worker_threads")>("worker_threads");
    const script = import.meta.url.replace(/[^/]*$/, "worker.js");
    const thread = new threads.Worker(new URL(script), { execArgv: [] });
    thread.on("message", receive).on("error", (error) => {
      crash(error.message);
    });
    thread.unref();
    return {
      post: thread.postMessage.bind(thread),
      setBusy: (isBusy) => {
        thread[isBusy ? "ref" : "unref"]();
      },
      stop: () => void thread.removeAllListeners("message").terminate(),
    };
  }
  // Bundlers look for exactly this expression.
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.onmessage = (event: MessageEvent<Reply>) => {
    receive(event.data);
  };
  worker.onerror = (event) => {
    crash(event.message || "its script did not load");
  };
  return { post: worker.postMessage.bind(worker), setBusy: () => undefined, stop: worker.terminate.bind(worker) };
}

interface Waiting {
  call: Call;
  resolve(output: string): void;
  reject(reason: unknown): void;
}

class Client {
  readonly #options: LoadOptions;
  #module: Promise<WebAssembly.Module> | undefined;
  #thread: Promise<Thread> | undefined;
  #queue: Waiting[] = []; // the first is running

  constructor(options: LoadOptions) {
    this.#options = options;
  }

  async perform(call: Call): Promise<string> {
    call.signal?.throwIfAborted();
    let abort = (): void => undefined;
    try {
      return await new Promise<string>((resolve, reject) => {
        const waiting = { call, resolve, reject };
        abort = () => {
          this.#abandon(waiting, call.signal?.reason);
        };
        call.signal?.addEventListener("abort", abort);
        if (this.#queue.push(waiting) === 1) void this.#startFirst();
      });
    } finally {
      call.signal?.removeEventListener("abort", abort);
    }
  }

  close(): void {
    this.#stopThread();
    for (const waiting of this.#queue.splice(0))
      waiting.reject(new DOMException("The worker was closed.", "AbortError"));
  }

  async #startFirst(): Promise<void> {
    const waiting = this.#queue[0];
    if (!waiting) {
      (await this.#thread)?.setBusy(this.#queue.length > 0);
      return;
    }
    try {
      const [thread, module] = await Promise.all([this.#startThread(), (this.#module ??= compile(this.#options.wasm))]);
      if (this.#queue[0] !== waiting) return;
      thread.setBusy(true);
      thread.post({
        request: waiting.call.request,
        timeout: waiting.call.timeout,
        module,
        maxMemory: this.#options.maxMemory,
      });
    } catch (error) {
      this.#module = undefined;
      this.#abandon(waiting, error);
    }
  }

  #startThread(): Promise<Thread> {
    if (this.#thread) return this.#thread;
    // A thread that has been told to stop may still get a word in.
    const current = () => (this.#thread === thread ? this.#queue[0] : undefined);
    const thread: Promise<Thread> = spawn(
      (reply) => {
        this.#receive(current(), reply);
      },
      (message) => {
        this.#abandon(current(), new KildallError({ kind: "internal", message: `the worker failed: ${message}` }));
      },
    );
    return (this.#thread = thread);
  }

  #receive(waiting: Waiting | undefined, reply: Reply): void {
    if (!waiting) return;
    if ("progress" in reply) {
      try {
        waiting.call.onProgress?.(reply.progress);
      } catch (error) {
        this.#abandon(waiting, error);
      }
      return;
    }
    if ("output" in reply) waiting.resolve(reply.output);
    else waiting.reject(new KildallError(reply.error));
    this.#queue.shift();
    void this.#startFirst();
  }

  #abandon(waiting: Waiting | undefined, reason: unknown): void {
    const wasRunning = waiting !== undefined && this.#queue[0] === waiting;
    this.#queue = this.#queue.filter((other) => other !== waiting);
    waiting?.reject(reason);
    if (!wasRunning) return;
    this.#stopThread();
    void this.#startFirst();
  }

  #stopThread(): void {
    void this.#thread?.then(
      (thread) => {
        thread.stop();
      },
      () => undefined, // it never started, and its call has been told why
    );
    this.#thread = undefined;
  }
}

export function createWorker(options: LoadOptions = {}): KildallWorker {
  checkLoadOptions(options);
  const client = new Client(options);
  return {
    ...commandsOver<true>(async (prepare, convert) => convert(await client.perform(prepare()))),
    close: client.close.bind(client),
  };
}
