import type { CommandSpec, Parameter, Parameters } from '../command-line/declare.js'
import { GLOBAL_OPTIONS } from '../command-line/parameters.js'
import { describeParameter, optionSyntax } from '../command-line/parse.js'
import { commandsFor, groups } from './catalog.js'
import { shellCommands } from './shell/index.js'

const item = (syntax: string, parameter: Parameter): string =>
  `- \`${syntax}\`${parameter.required ? ' (required)' : ''}: ${describeParameter(parameter)}`

const optionItems = (options: Parameters): string[] =>
  Object.entries(options).map(([key, parameter]) => item(optionSyntax(key, parameter), parameter))

function entry(
  { name, summary, details, alias, args = {}, options = {}, examples }: CommandSpec,
  program: string,
): string[] {
  const argumentItems = Object.entries(args).map(([key, parameter]) =>
    item(`<${key}>${parameter.repeat ? '…' : ''}`, parameter),
  )
  return [
    `### ${program}${name}`,
    [`${summary}.`, details, alias && `Its other name is \`${alias}\`.`].filter(Boolean).join(' '),
    [...argumentItems, ...optionItems(options)].join('\n'),
    examples ? ['```text', ...examples.map((example) => `${program}${example}`), '```'].join('\n') : '',
  ]
}

/** Every command, as a Markdown page. */
export function commandReference(): string {
  const commands = commandsFor({})
  const groupOf = ({ name }: CommandSpec): string => (name.includes(' ') ? name.replace(/ .*/, '') : '')
  const paragraphs = [
    '# Command reference',
    'Generated from the declarations of the commands. At a terminal, a required value that is left out is asked for.',
    '## Options of every command',
    optionItems(GLOBAL_OPTIONS).join('\n'),
    ...[...new Set(commands.map(groupOf))].flatMap((group) => [
      `## ${groups[group] ?? 'Other commands'}`,
      ...commands.filter((command) => groupOf(command) === group).flatMap((command) => entry(command, 'safe ')),
    ]),
    '## Only in the shell and the page',
    ...shellCommands.flatMap((command) => entry(command, '')),
  ]
  return `${paragraphs.filter(Boolean).join('\n\n')}\n`
}
