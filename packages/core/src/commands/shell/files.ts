import type { Run } from '../../command-line/declare.js'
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

export const listFiles: Run<typeof ls> = async ({ files }, { folder }) => {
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

export const showFile: Run<typeof cat> = async (context, { file }) => {
  const lines = textOfSource(await readSource(context, file))
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
  return { message: 'File shown', raw: lines.map((line) => `${line.split('\t').map(spellOut).join('\t')}\n`).join('') }
}

export const removeFile: Run<typeof rm> = async ({ files }, { file }) => {
  if (!(await files.remove(file))) throw badInput(`There is no file ${quote(file)}.`, '`ls` lists the files.')
  return { message: `Deleted ${file}` }
}

export const uploadFiles: Run = async ({ files, ui, signal }) => {
  if (!files.upload) throw noWorkspace()
  const names = await ui.progress('Choose files in the dialog', async () => (await files.upload?.(signal)) ?? [])
  return { message: names.length > 0 ? `Added ${names.join(', ')}` : 'No file was chosen', data: { files: names } }
}

export const downloadFile: Run<typeof download> = async ({ files, ui }, { file }) => {
  if (!files.download) throw noWorkspace()
  await ui.progress('Downloading', async () => files.download?.(file))
  return { message: `Downloaded ${file}` }
}
