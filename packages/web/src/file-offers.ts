import { FILE_KINDS, type FileKind, fileKindOf } from '@safe-cli/core/shell'
import { fileWord } from './file-word.js'
import type { FreeShell } from './local-shell.js'
import { type Action, notify } from './notices.js'
import { pagePlatform } from './page-platform.js'

const MOST_OFFERS = 6

const LABELS: Record<FileKind, string> = {
  transaction: 'Import the transaction',
  picture: 'Import from the QR code',
  calls: 'Make a transaction of the calls',
  payout: 'Make a transaction of the payout',
  message: 'Import the message',
  'typed-data': 'Make a message of it',
  'address-book': 'Import the contacts',
  backup: 'Restore the backup',
  keystore: 'Import the key',
}

interface KnownFile {
  name: string
  kind: FileKind
}

async function kindOf(name: string): Promise<FileKind | undefined> {
  const bytes = await pagePlatform.files.read(name, Number.POSITIVE_INFINITY)
  return bytes && fileKindOf(bytes)
}

/** Exports merge, and a QR code may be cut over several pictures, so these go to one command. */
const goesTogether = ({ kind }: KnownFile): boolean => FILE_KINDS[kind].command === 'tx import'

/** Says what each new file of the workspace seems to be, and offers the command that takes it. */
export async function offerFiles(
  names: readonly string[],
  freeShell: FreeShell,
  review: (name: string) => void,
): Promise<void> {
  const kinds = await Promise.all(names.map(kindOf))
  const files = names.flatMap((name, index) => (kinds[index] ? [{ name, kind: kinds[index] }] : []))
  const together = files.filter(goesTogether)
  const groups = [
    ...(together.length > 0 ? [together] : []),
    ...files.filter((file) => !goesTogether(file)).map((file) => [file]),
  ]

  async function run(kind: FileKind, group: readonly KnownFile[]): Promise<void> {
    const { tab, driver } = await freeShell()
    // These commands may ask something. On a phone, the user raises the keyboard by a tap.
    if (!matchMedia('(pointer: coarse)').matches) tab.xterm.focus()
    await driver.run([...FILE_KINDS[kind].command.split(' '), ...group.map(({ name }) => fileWord(name))])
  }

  const added = (listed: readonly string[]): string => `Added ${listed.join(', ')} to the workspace.`
  const offered = groups.slice(0, MOST_OFFERS)
  for (const [index, group] of offered.entries()) {
    const [{ name, kind }, another] = group as [KnownFile, ...KnownFile[]]
    const take: Action = [another ? 'Import them' : LABELS[kind], () => run(kind, group)]
    const actions: Action[] = kind === 'transaction' && !another ? [['Review it', () => review(name)], take] : [take]
    const guess = another ? 'They look like transactions or their QR codes.' : `It looks like ${FILE_KINDS[kind].noun}.`
    notify(`file-${index}`, `${added(group.map((file) => file.name))} ${guess}`, ...actions)
  }
  const rest = names.filter((name) => !offered.flat().some((file) => file.name === name))
  if (rest.length > 0)
    notify(`file-${offered.length}`, `${added(rest)} Nothing is offered for that. Type help to list the commands.`)
}
