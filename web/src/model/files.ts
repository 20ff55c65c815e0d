import { maxDocumentBytes } from "./link";

/** Reads UTF-8, UTF-16 with a byte-order mark, or else Latin-1. */
export async function readSource(file: File): Promise<string> {
  if (file.size > maxDocumentBytes) throw new Error("it is larger than 2 MB; use the command line for it");
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : "utf-8";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.includes("\0")) throw new Error("it is not a text file");
  return text.replace(/\r\n?/g, "\n");
}

export function download(name: string, type: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

const paintedProperties = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "opacity",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "dominant-baseline",
];

/** A picture that stands alone: whole, however it is panned, and with the page's styles written into it. */
export function standaloneSvg(picture: SVGSVGElement): string {
  const copy = picture.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll("*");
  picture.querySelectorAll("*").forEach((original, index) => {
    const style = getComputedStyle(original);
    for (const name of paintedProperties) copies[index]?.setAttribute(name, style.getPropertyValue(name));
  });
  copy.querySelector(".camera")?.removeAttribute("transform");
  if (picture.dataset.extent) copy.setAttribute("viewBox", picture.dataset.extent);
  copy.setAttribute("style", `background: ${getComputedStyle(document.body).getPropertyValue("--surface")}`);
  return new XMLSerializer().serializeToString(copy);
}
