// Keeps drafts and settings across reloads.

// The tab's own copy comes first, so that two tabs on one model do not undo each other's edits.
const shelves = [() => sessionStorage, () => localStorage];

/**
 * @param {string} key
 * @returns {unknown}
 */
export function recall(key, searched = shelves) {
  for (const shelf of searched) {
    try {
      const kept = shelf().getItem(key);
      if (kept !== null) return JSON.parse(kept);
    } catch {
      // The user has turned this storage off.
    }
  }
  return null;
}

/**
 * Says whether the value will survive a reload.
 * @param {string} key
 * @param {unknown} value
 */
export function keep(key, value) {
  const kept = shelves.map((shelf) => {
    try {
      // If there is no room, an older value must not be taken for this one.
      shelf().removeItem(key);
      shelf().setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  });
  return kept.includes(true);
}

/**
 * What any tab has kept last.
 * @param {string} key
 */
export const recallLatest = (key) => recall(key, shelves.slice(1));

/** @param {string} key */
export function forget(key) {
  for (const shelf of shelves) {
    try {
      shelf().removeItem(key);
    } catch {
      // The user has turned this storage off.
    }
  }
}

/** @param {string} start */
export function keysFrom(start) {
  const keys = shelves.flatMap((shelf) => {
    try {
      return Object.keys(shelf());
    } catch {
      return [];
    }
  });
  return [...new Set(keys)].filter((key) => key.startsWith(start)).sort();
}
