// Each draft has a key of its own, so that two tabs never overwrite each other's list.
import { deserialise, serialise, type Document } from "./document";

const draftPrefix = "kildall.draft.";

export interface Draft {
  id: string;
  document: Document;
}

/** Storage may be switched off or full. Then reads find nothing, and writes say that they failed. */
function attempt<Result>(action: () => Result, otherwise: Result): Result {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

export function recall(name: string): string | null {
  return attempt(() => localStorage.getItem(`kildall.${name}`), null);
}

export function remember(name: string, value: string): boolean {
  return attempt(() => {
    localStorage.setItem(`kildall.${name}`, value);
    return true;
  }, false);
}

/** Later ones sort after earlier ones. */
export function newDraftId(): string {
  return `${Date.now()}-${Math.random().toString(36).slice(2, 6)}`;
}

export function saveDraft({ id, document }: Draft): boolean {
  return remember(`draft.${id}`, serialise(document));
}

export function deleteDraft(id: string): void {
  attempt(() => localStorage.removeItem(draftPrefix + id), undefined);
}

/** Newest first. One that cannot be read is left in storage, for a release that can. */
export function loadDrafts(): Draft[] {
  return attempt(() => Object.keys(localStorage), [])
    .filter((key) => key.startsWith(draftPrefix))
    .sort()
    .reverse()
    .flatMap((key) =>
      attempt(
        () => [{ id: key.slice(draftPrefix.length), document: deserialise(localStorage.getItem(key) ?? "") }],
        [],
      ),
    );
}
