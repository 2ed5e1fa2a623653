// Web storage that never throws: a browser may block it, and it holds only a few megabytes.

interface SafeStorage {
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
  keys(): string[];
}

function safeStorage(area: 'localStorage' | 'sessionStorage'): SafeStorage {
  const guarded = <T>(work: (storage: Storage) => T, fallback: T): T => {
    try {
      return work(window[area]);
    } catch {
      return fallback;
    }
  };
  return {
    getItem: (key) => guarded((storage) => storage.getItem(key), null),
    setItem: (key, value) => guarded((storage) => storage.setItem(key, value), undefined),
    removeItem: (key) => guarded((storage) => storage.removeItem(key), undefined),
    keys: () => guarded((storage) => Object.keys(storage), []),
  };
}

export const local = safeStorage('localStorage');
/** Of this tab alone. */
export const session = safeStorage('sessionStorage');
