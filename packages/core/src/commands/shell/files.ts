import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { badInput, quote, type SafeError } from '../../errors.js'
import { formatAmount } from '../../view/amounts.js'
import { spellOut } from '../../view/harmless.js'
import { table } from '../../view/layout.js'
import { readSource, textOfSource } from '../../workflows/resolve/files.js'
import type { cat, download, ls, rm } from './index.js'

const noWorkspace = (): SafeError =>
  badInput(
    'Only the page has a workspace to move files in and out of.',
    'Here, commands read and write files directly.',
  )

export async function listFiles({ files }: Context, { folder }: Input<typeof ls>): Promise<CommandResult> {
  const entries = (await files.list(folder)).sort((a, b) => (a.name < b.name ? -1 : 1))
  const rows = entries.map(({ name, size, isFolder }) =>
    isFolder ? [`${name}/`, ''] : [name, formatAmount(BigInt(size), 0)],
  )
  return {
    message: 'Files listed',
    data: { files: entries },
    view: rows.length > 0 ? table(['Name', 'Bytes'], rows) : ['There are no files.'],
  }
}

export async function showFile(context: Context, { file }: Input<typeof cat>): Promise<CommandResult> {
  const lines = textOfSource(await readSource(context, file))
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
  return { message: 'File shown', raw: lines.map((line) => `${line.split('\t').map(spellOut).join('\t')}\n`).join('') }
}

export async function removeFile({ files }: Context, { file }: Input<typeof rm>): Promise<CommandResult> {
  if (!(await files.remove(file))) throw badInput(`There is no file ${quote(file)}.`, '`ls` lists the files.')
  return { message: `Deleted ${file}` }
}

export async function uploadFiles({ files, ui, signal }: Context): Promise<CommandResult> {
  if (!files.upload) throw noWorkspace()
  const names = await ui.progress('Choose files in the dialog', async () => (await files.upload?.(signal)) ?? [])
  return { message: names.length > 0 ? `Added ${names.join(', ')}` : 'No file was chosen', data: { files: names } }
}

export async function downloadFile({ files }: Context, { file }: Input<typeof download>): Promise<CommandResult> {
  if (!files.download) throw noWorkspace()
  await files.download(file)
  return { message: `Downloaded ${file}` }
}
