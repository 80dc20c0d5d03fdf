// What was typed and not yet saved. The browser keeps it, for each study and user, so that it
// outlasts a redraw, a reload and a lost connection, and all tabs show the same.

const blank = (trial) => ({ trial, cells: {}, note: "", failed: false });
const isDraft = (each) =>
  Number.isInteger(each?.trial) &&
  typeof each.note === "string" &&
  Object.values(each.cells ?? [null]).every((text) => typeof text === "string");
const unstored = new Map(); // For a browser whose storage is full or switched off.

/** A JSON value under a key of the browser's storage. */
export function kept(key) {
  return {
    key,
    get() {
      try {
        return JSON.parse(unstored.get(key) ?? localStorage.getItem(key));
      } catch {
        return null;
      }
    },
    set(value) {
      try {
        if (value === null) localStorage.removeItem(key);
        else localStorage.setItem(key, JSON.stringify(value));
        unstored.delete(key);
      } catch {
        unstored.set(key, JSON.stringify(value));
      }
    },
  };
}

export const textOf = (draft, key) =>
  draft && Object.hasOwn(draft.cells, key) ? draft.cells[key] : null;

export class Drafts {
  constructor(study, user) {
    this.store = kept(`gapminer:drafts:${study}:${user}`);
  }

  /** As the action save_results takes them. */
  all() {
    const stored = this.store.get();
    return Array.isArray(stored) ? stored.filter(isDraft) : [];
  }

  byTrial() {
    return new Map(this.all().map((draft) => [draft.trial, draft]));
  }

  /** Each change is {trial, field, text}. An empty text takes the entry back. */
  enter(changes) {
    const drafts = this.byTrial();
    for (const { trial, field, text } of changes) {
      const draft = drafts.get(trial) ?? blank(trial);
      if (field.role === "failed") draft.failed = Boolean(text);
      else if (field.role === "note") draft.note = text;
      else if (text.trim()) draft.cells = { ...draft.cells, [field.key]: text };
      else delete draft.cells[field.key];
      drafts.set(trial, draft);
    }
    const says = ({ cells, note, failed }) => failed || note.trim() || Object.keys(cells).length;
    this.replace([...drafts.values()].filter(says));
  }

  /** Only those that are still as given: more may have been typed while they were being saved. */
  forget(given) {
    const texts = new Set(given.map((draft) => JSON.stringify(draft)));
    this.replace(this.all().filter((draft) => !texts.has(JSON.stringify(draft))));
  }

  replace(drafts) {
    this.store.set(drafts.length ? drafts : null);
  }
}
