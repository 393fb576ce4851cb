// What `#embedded` names. tools/build/web.ts writes it, for each host.

/** Loads the worker's script, or an asset in Base64. */
export const MODULES: Record<string, () => Promise<{ default: string }>>;
