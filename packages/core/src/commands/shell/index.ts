import { bind, declare } from '../../command-line/declare.js'

const file = { about: 'The name of a file', kind: 'file', required: true } as const

export const use = declare({
  name: 'use',
  summary: 'Set the Safe for commands that name none; alone, it unsets it',
  args: { safe: { about: 'The Safe', kind: 'account' } },
})
const lock = declare({ name: 'lock', summary: 'Forget every unlocked key now' })
export const history = declare({
  name: 'history',
  summary: 'List earlier commands',
  localOnly: true,
  options: { clear: { about: 'Forget them' } },
})
export const ls = declare({ name: 'ls', summary: 'List files', args: { folder: { about: 'A folder', kind: 'file' } } })
export const cat = declare({ name: 'cat', summary: 'Show a text file', args: { file }, showsFiles: true })
export const rm = declare({ name: 'rm', summary: 'Delete a file', args: { file } })
const upload = declare({ name: 'upload', summary: "Add files to the page's workspace; dropping them does too" })
export const download = declare({ name: 'download', summary: "Save a file from the page's workspace", args: { file } })
const clear = declare({ name: 'clear', summary: 'Clear the screen and its scrollback' })
const exit = declare({ name: 'exit', alias: 'quit', summary: 'Leave the shell' })

const files = () => import('./files.js')
const session = () => import('./session.js')

export const shellCommands = [
  bind(use, async () => ({ run: (await session()).useAccount })),
  bind(lock, async () => ({ run: (await session()).lockKeys })),
  bind(history, async () => ({ run: (await session()).showHistory })),
  bind(ls, async () => ({ run: (await files()).listFiles })),
  bind(cat, async () => ({ run: (await files()).showFile })),
  bind(rm, async () => ({ run: (await files()).removeFile })),
  bind(upload, async () => ({ run: (await files()).uploadFiles })),
  bind(download, async () => ({ run: (await files()).downloadFile })),
  bind(clear, async () => ({ run: (await session()).clearScreen })),
  bind(exit, async () => ({ run: (await session()).exitShell })),
]
