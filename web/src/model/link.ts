// A link's fragment is "#v1=" and then a document's JSON, deflated (with its checksum), in URL-safe base 64.
import { deserialise, serialise, type Document } from "./document";

const prefix = "#v1=";
export const maxDocumentBytes = 2 ** 21;

async function readAll(stream: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<Blob> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const reader = stream.getReader();
  for (let size = 0; size <= maxDocumentBytes;) {
    const { value } = await reader.read();
    if (!value) return new Blob(chunks);
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new RangeError("it holds more than 2 MB");
}

export async function toFragment(document: Document): Promise<string> {
  const text = new Blob([serialise(document)]);
  if (text.size > maxDocumentBytes) throw new RangeError("it would hold more than 2 MB");
  const bytes = await (await readAll(text.stream().pipeThrough(new CompressionStream("deflate")))).arrayBuffer();
  const binary = Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join("");
  return prefix + btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Document> {
  if (!fragment.startsWith(prefix))
    throw new Error(
      /^#v\d+=/.test(fragment) ? "it was made by a newer release of the playground" : "it is not a playground link",
    );
  let text: string;
  try {
    const binary = atob(fragment.slice(prefix.length).replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
    text = await (await readAll(bytes.stream().pipeThrough(new DecompressionStream("deflate")))).text();
  } catch (error) {
    throw error instanceof RangeError ? error : new Error("it is damaged, or was cut short when it was copied");
  }
  return deserialise(text);
}
