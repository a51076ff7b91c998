import { fileURLToPath } from 'node:url'

const shim = (name) => fileURLToPath(new URL(`../platform-adapters/src/shims/${name}.ts`, import.meta.url))

/** Vite aliases that let clack and commander run unchanged in a browser. */
export const nodeShims = [
  ...['events', 'process', 'readline', 'util'].map((name) => ({ find: `node:${name}`, replacement: shim(name) })),
  { find: /^node:(child_process|fs|path|tty)$/, replacement: shim('unavailable') },
]
