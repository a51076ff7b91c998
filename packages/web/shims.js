import { fileURLToPath } from 'node:url'
import { defaultClientConditions } from 'vite'
import { SOURCE_CONDITION } from '../../scripts/source-condition.js'

const shim = (name) => fileURLToPath(new URL(`../platform-adapters/src/shims/${name}.ts`, import.meta.url))

/** Vite aliases that let clack and commander run unchanged in a browser. */
const nodeShims = [
  ...['events', 'process', 'readline', 'util'].map((name) => ({ find: `node:${name}`, replacement: shim(name) })),
  { find: /^node:(child_process|fs|path|tty)$/, replacement: shim('unavailable') },
]

export const pageResolution = { alias: nodeShims, conditions: [SOURCE_CONDITION, ...defaultClientConditions] }

/** clack also reads the global `process`. Setting one would change the page that embeds `<safe-terminal>`. */
export const pageConstants = { 'globalThis.process.platform': '"browser"', 'process.env': '{}', 'process.stdout': '{}' }
