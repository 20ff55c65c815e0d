import type { Outcome } from "./outcome";
import type { ScriptJob, ScriptReply } from "./script-worker";

export { default as starterScript } from "./starter-script.txt?raw";

export async function runScript(job: ScriptJob, signal: AbortSignal): Promise<Outcome> {
  signal.throwIfAborted();
  const worker = new Worker(new URL("./script-worker.ts", import.meta.url), { type: "module" });
  try {
    return await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(new Error("cancelled")));
      worker.onerror = (event) => reject(new Error(event.message));
      worker.onmessage = ({ data }: MessageEvent<ScriptReply>) => {
        if ("error" in data) reject(new Error(data.error));
        else resolve(data.outcome);
      };
      worker.postMessage(job);
    });
  } finally {
    worker.terminate();
  }
}
