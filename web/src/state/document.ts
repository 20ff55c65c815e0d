// What is being edited, where it came from, and how it is kept.
import { batch, computed, signal } from "@preact/signals";
import { defaultSettings, type Document, type Settings } from "../model/document";
import * as storage from "../model/drafts";
import { readSource } from "../model/files";
import { documentOf, examples, type View } from "../model/gallery";
import { fromFragment, toFragment } from "../model/link";

/** "example:FILE", "draft:ID" or "link". */
export const origin = signal(`example:${examples[0].file}`);
export const current = signal<Document>(documentOf(examples[0]));
export const drafts = signal(storage.loadDrafts());
export const view = signal<View>(examples[0].view);
export const notice = signal<{ text: string; isError?: boolean } | null>(null);
/** Counts the documents opened, as opposed to edits of one. */
export const openings = signal(0);

export const settings = computed(() => current.value.settings);
export const example = computed(() => examples.find(({ file }) => origin.value === `example:${file}`));
export const draftId = computed(() => /^draft:(.*)/.exec(origin.value)?.[1]);

export function reportFailure(what: string, error: unknown): void {
  notice.value = { text: `${what}: ${error instanceof Error ? error.message : String(error)}.`, isError: true };
}

function dropFragment(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function show(from: string, document: Document, firstView: View = "results"): void {
  batch(() => {
    origin.value = from;
    current.value = document;
    view.value = document.settings.mode === "custom" ? "script" : firstView;
    notice.value = null;
    openings.value++;
  });
}

/** Opens an example or a draft, and says whether there is one of that name. */
export function open(name: string): boolean {
  const found = examples.find(({ file }) => name === `example:${file}`);
  const document = found ? documentOf(found) : storage.loadDrafts().find(({ id }) => name === `draft:${id}`)?.document;
  if (!document) return false;
  show(name, document, found?.view);
  storage.remember("opened", name);
  dropFragment();
  return true;
}

/** The first edit of an example or a link makes a new draft, so that no earlier one is lost. */
function saveAsDraft(): void {
  const draft = { id: draftId.value ?? storage.newDraftId(), document: current.value };
  origin.value = `draft:${draft.id}`;
  drafts.value = [draft, ...drafts.value.filter(({ id }) => id !== draft.id)].sort((a, b) => b.id.localeCompare(a.id));
  if (!storage.saveDraft(draft))
    notice.value = {
      text: "This browser does not let the page keep your draft. Use Share to keep it as a link.",
      isError: true,
    };
  storage.remember("opened", origin.value);
}

export function edit(change: Partial<Document>): void {
  batch(() => {
    current.value = { ...current.value, ...change };
    if (draftId.value !== undefined || "source" in change || "script" in change) saveAsDraft();
  });
  dropFragment();
}

export function changeSettings(change: Partial<Settings>): void {
  edit({ settings: { ...settings.value, ...change }, ...(change.mode && { versus: null }) });
}

export function discardDraft(): void {
  if (draftId.value === undefined) return;
  storage.deleteDraft(draftId.value);
  drafts.value = storage.loadDrafts();
  open(`example:${examples[0].file}`);
}

export async function openFile(file: File): Promise<void> {
  try {
    const source = await readSource(file);
    const language = /\.[chi]$/i.test(file.name) ? "c" : "while";
    batch(() => {
      show("file", { source, settings: { ...defaultSettings, language, domain: "auto" }, versus: null, script: "" });
      edit({ source });
    });
  } catch (error) {
    reportFailure(`${file.name} cannot be opened`, error);
  }
}

export async function openLink(): Promise<void> {
  if (location.hash.length <= 1) return;
  try {
    const document = await fromFragment(location.hash);
    show("link", document, document.versus ? "compare" : "results");
  } catch (error) {
    reportFailure("This link cannot be opened", error);
  }
}

export async function share(): Promise<void> {
  try {
    history.replaceState(null, "", await toFragment(current.value));
  } catch (error) {
    reportFailure("No link can be made", error);
    return;
  }
  try {
    await navigator.clipboard.writeText(location.href);
    notice.value = { text: "The link is copied. It holds the program and its settings." };
  } catch {
    notice.value = { text: "The link is in the address bar. It holds the program and its settings." };
  }
}

export async function restore(): Promise<void> {
  const linked = location.hash;
  if (!open(storage.recall("opened") ?? "") && drafts.value[0]) open(`draft:${drafts.value[0].id}`);
  if (linked) history.replaceState(null, "", linked);
  await openLink();
}
