import { bind, declare } from '../../command-line/declare.js'
import { account, file, onChain } from '../../command-line/parameters.js'
import { DEFAULT_PAGE_PORT } from '../../ports/host.js'

const shell = declare({ name: 'shell', summary: 'Run commands in a shell with history and completion' })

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

export const serve = declare({
  name: 'serve',
  summary: "Reach this machine's shell from a browser, and let others watch",
  details: 'It prints a link that works once. Keys in its terminal make more links, and revoke access.',
  options: {
    ...web.options,
    port: { about: 'The port; 0 takes a free one', value: 'port', fallback: '17234' },
    host: {
      about: 'The address to listen on; any but loopback needs --cert and --key',
      value: 'address',
      fallback: '127.0.0.1',
    },
    cert: file('A TLS certificate in PEM'),
    key: file('Its private key in PEM'),
    workspace: file('The only folder that remote commands can use; by default one in the data directory', 'folder'),
    confirm: { about: 'Admit nobody until you approve a code that their browser shows' },
  },
})

export const connect = declare({
  name: 'connect',
  summary: 'Run a Foundry, Hardhat or viem script as the Safe, into its draft',
  details: 'It prints the URL of a fork on loopback. It signs nothing and sends nothing.',
  args: { account },
  options: { port: { about: 'The port on loopback; by default a free one', value: 'port', fallback: '0' } },
  localOnly: true,
})

export const completion = declare({
  name: 'completion',
  summary: 'Print the completion script for bash, zsh or fish',
  details:
    'Load it with `source <(safe completion bash)`, the same for zsh after compinit, or `safe completion fish | source`.',
  args: { shell: { about: 'The shell', required: true, choices: ['bash', 'zsh', 'fish'] } },
  options: { line: { about: 'Print what could come next on this line, which is what the script asks', value: 'text' } },
})

/** Commands for the system's shell, which make no sense inside this program's own. */
export const programCommands = [
  bind(completion, () => import('./completion.js')),
  bind(shell, () => import('./shell.js')),
  onChain(bind(connect, () => import('./connect.js'))),
  bind(web, () => import('./web.js')),
  bind(serve, () => import('./serve.js')),
]
