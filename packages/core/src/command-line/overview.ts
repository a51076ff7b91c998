import type { Help, Command as Parser } from 'commander'
import { render } from '../view/text.js'

const WELCOME = 'New here? `safe demo` goes from a new Safe to a payment, with nothing to lose.'

/** The first word of every command but a shell's own. */
const PURPOSES: Record<string, readonly string[]> = {
  'Start:': ['demo', 'wallet', 'account', 'migrate', 'help'],
  'Pay and sign:': ['tx', 'draft', 'connect', 'message', 'limit'],
  'Work as a team:': ['contact', 'delegate', 'serve'],
  'Other ways in:': ['web', 'shell', 'completion', 'sandbox'],
  'Look after it:': ['config', 'backup', 'doctor'],
}

/** `safe --help`: the commands by purpose, and only then the flags. */
export function overview(root: Parser, help: Help): string {
  const commands = new Map(help.visibleCommands(root).map((each) => [each.name(), help.subcommandDescription(each)]))
  const listed = Object.values(PURPOSES).flat()
  const purposes = { ...PURPOSES, 'In this shell:': [...commands.keys()].filter((name) => !listed.includes(name)) }
  const options = new Map(
    help.visibleOptions(root).map((each) => [help.optionTerm(each), help.optionDescription(each)]),
  )

  function section(
    heading: string,
    items: Map<string, string>,
    terms: readonly string[] = [...items.keys()],
  ): string[] {
    const width = Math.max(...[...items.keys()].map(({ length }) => length))
    const rows = terms
      .filter((term) => items.has(term))
      .map((term) => help.formatItem(term, width, items.get(term) ?? '', help))
    return help.formatItemList(heading, rows, help)
  }
  const wrapped = (text: string): string => render([text], { columns: help.helpWidth ?? 80, color: false })
  return [
    `Usage: ${help.commandUsage(root)}\n`,
    wrapped(root.description()),
    ...Object.entries(purposes).flatMap(([heading, names]) => section(heading, commands, names)),
    ...section('Options:', options),
    wrapped(WELCOME),
  ].join('\n')
}
