// A third platform, whose storage, files and terminal are all in memory. After `npm run build`:
//   node packages/core/examples/in-memory.js demo
import { createMemoryStorage, runCommand, SafeError } from '@safe-cli/core'

const lacks = (what) => async () => {
  throw new SafeError('failure', `This platform has no ${what}.`, 'Use the safe program for this command.')
}
const unavailable = (what, methods) => Object.fromEntries(methods.map((method) => [method, lacks(what)]))

/** @returns {import('@safe-cli/core').FilesPort} */
function memoryFiles() {
  const files = new Map()
  return {
    async read(path, maxBytes) {
      if (files.get(path)?.length > maxBytes)
        throw new SafeError('failure', `${path} is too large.`, 'Use a smaller one.')
      return files.get(path)
    },
    async write(path, content, { overwrite }) {
      if (files.has(path) && !overwrite)
        throw new SafeError('failure', `${path} already exists.`, 'Choose another name.')
      files.set(path, content)
    },
    list: async () => [...files].map(([name, { length }]) => ({ name, size: length, isFolder: false })),
    remove: async (path) => files.delete(path),
  }
}

const written = []
const output = { isTerminal: false, write: (text) => written.push(text) }

/** @type {import('@safe-cli/core').Platform} */
const platform = {
  storage: createMemoryStorage(),
  files: memoryFiles(),
  terminal: {
    stdout: output,
    stderr: output,
    // With this false, no prompt is ever shown.
    interactive: false,
    size: () => ({ columns: 80, rows: 24 }),
    onResize: () => () => {},
    onInput: () => () => {},
    readPiped: async () => undefined,
  },
  prompts: unavailable('keyboard', ['text', 'password', 'confirm', 'select']),
  // The sandbox's keys are public, so nothing here needs encrypting.
  crypto: {
    ...unavailable('encryption', ['scrypt', 'pbkdf2Sha256', 'seal', 'open', 'aes128Ctr']),
    randomBytes: async (length) => crypto.getRandomValues(new Uint8Array(length)),
  },
  fetch: lacks('network'),
  env: {},
}

process.exitCode = await runCommand(platform, process.argv.length > 2 ? process.argv.slice(2) : ['demo'])
process.stdout.write(written.join(''))
