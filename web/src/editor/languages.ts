import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

const keywords = new Set(
  "if then else end while do for skip print assume assert input goto break continue array null new alias fun return and or not true false".split(
    " ",
  ),
);

const whileLanguage = StreamLanguage.define({
  languageData: { commentTokens: { line: "//" } },
  token(stream) {
    if (stream.match(/^\/\/.*/)) return "comment";
    if (stream.match(/^\d\w*/)) return "number";
    if (stream.match(/^[\p{L}_][\p{L}\d_]*/u)) return keywords.has(stream.current()) ? "keyword" : null;
    return stream.next() === "?" ? "keyword" : null;
  },
});

/** The large grammars are fetched when they are first needed. */
export async function languageNamed(name: "while" | "c" | "javascript"): Promise<Extension> {
  if (name === "c") return (await import("@codemirror/lang-cpp")).cpp();
  if (name === "javascript") return (await import("@codemirror/lang-javascript")).javascript();
  return whileLanguage;
}

export const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.keyword, tags.processingInstruction], color: "var(--keyword)" },
    { tag: [tags.number, tags.bool, tags.null], color: "var(--number)" },
    { tag: [tags.string, tags.typeName, tags.character], color: "var(--string)" },
    { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  ]),
);
