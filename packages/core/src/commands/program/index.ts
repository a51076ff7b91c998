import { DEFAULT_PAGE_PORT } from '../../ports/host.js'
import { bind, declare } from '../declare.js'

export const shell = declare({ name: 'shell', summary: 'Run commands in a shell with history and completion' })

export const web = declare({
  name: 'web',
  summary: 'Open the same commands in your browser',
  details:
    "The page keeps its own data, apart from this program's and tied to its port. `safe backup` moves data between them.",
  options: {
    port: { about: 'The port on loopback; 0 takes a free one', value: 'port', fallback: DEFAULT_PAGE_PORT },
    noOpen: { about: 'Do not open a browser' },
  },
})

/** Commands that take over the terminal. */
export const programCommands = [bind(shell, () => import('./shell.js')), bind(web, () => import('./web.js'))]
