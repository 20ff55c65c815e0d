import { execute } from "./commands.js";
import { Core } from "./core.js";
import { KildallError } from "./errors.js";
import type { Job, Reply } from "./messages.js";
import { importFromNode, isNode } from "./platform.js";

let core: Core | undefined;

function serve({ request, timeout, module, maxMemory }: Job, send: (reply: Reply) => void): void {
  try {
    core ??= new Core(module, maxMemory);
    const onProgress = (progress: number) => {
      send({ progress });
    };
    send({ output: execute(core, { request, timeout, onProgress }) });
  } catch (error) {
    send({ error: error instanceof KildallError ? error.toJSON() : { kind: "internal", message: String(error) } });
  }
}

if (isNode) {
  void importFromNode<typeof import("node:worker_threads")>("worker_threads").then(({ parentPort }) =>
    parentPort?.on("message", (job: Job) => {
      serve(job, parentPort.postMessage.bind(parentPort));
    }),
  );
} else {
  addEventListener("message", (event: MessageEvent<Job>) => {
    serve(event.data, postMessage);
  });
}
