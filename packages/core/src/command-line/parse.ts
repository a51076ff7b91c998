import { Argument, CommanderError, Help, Option, Command as Parser } from 'commander'
import { badInput, quote, type SafeError } from '../errors.js'
import { nearest } from '../formats/nearest.js'
import { VERSION } from '../version.js'
import { render } from '../view/text.js'
import {
  type Catalog,
  type Command,
  flagOf,
  type OptionValues,
  type Parameter,
  type Parameters,
  type RawInput,
} from './declare.js'
import { findCommand } from './find.js'
import { overview } from './overview.js'
import { GLOBAL_OPTIONS, ONE_OFF_OPTIONS } from './parameters.js'

export type Globals = OptionValues<typeof GLOBAL_OPTIONS & typeof ONE_OFF_OPTIONS>

export type Parsed = { command: Command; input: RawInput; globals: Globals } | { text: string }

export const describeParameter = ({ about, choices, fallback, repeat, value }: Parameter): string =>
  `${about}${choices ? `: ${choices.join(', ')}` : ''}${fallback ? ` (default: ${fallback})` : ''}${repeat && value ? '; may be repeated' : ''}`

export const optionSyntax = (key: string, { short, value }: Parameter): string =>
  `${short ? `-${short}, ` : ''}${flagOf(key)}${value ? ` <${value}>` : ''}`

/** Adds options to a parser, and returns a reader of their values. */
function addOptions(parser: Parser, options: Parameters): () => RawInput {
  const declared = Object.entries(options).map(([key, parameter]) => {
    const option = new Option(optionSyntax(key, parameter), describeParameter(parameter))
    if (parameter.value) option.argParser((value: string, earlier: string[] = []) => [...earlier, value])
    parser.addOption(option)
    return { key, parameter, option }
  })
  return () =>
    Object.fromEntries(
      declared.map(({ key, parameter, option }) => {
        const given: unknown = parser.getOptionValue(option.attributeName())
        if (!parameter.value) return [key, given === !option.negate]
        const values = (given ?? []) as string[]
        // Letting the last one win would be a quiet way to pay the wrong address.
        if (!parameter.repeat && new Set(values).size > 1)
          throw badInput(`${flagOf(key)} is given twice.`, 'Give it once.')
        if (parameter.choices && values.some((value) => !parameter.choices?.includes(value))) {
          throw badInput(
            `${flagOf(key)} cannot be ${quote(values.join())}.`,
            `Give one of: ${parameter.choices.join(', ')}.`,
          )
        }
        return [key, parameter.repeat ? values : values[0]]
      }),
    )
}

/** A command may have a flag of the same name that means something else, as `wallet import --keystore` does. */
const oneOffValues = (options: Parameters, input: RawInput): RawInput =>
  Object.fromEntries(
    Object.entries(ONE_OFF_OPTIONS).flatMap(([key, parameter]) =>
      options[key] === parameter ? [[key, input[key]]] : [],
    ),
  )

interface Hint {
  help: string
  /** For the last word of a command, typed without its group or in the wrong one. */
  elsewhere?: string
}

function hintFor(commands: readonly Command[], argv: readonly string[]): Hint {
  const { command, path } = findCommand(commands, argv[0] === 'help' ? argv.slice(1) : argv)
  if (command) return { help: `See \`safe ${command.name} --help\`.` }
  const names = commands.map(({ name }) => name.split(' '))
  const known = path.findIndex(
    (_, end) => !names.some((name) => path.slice(0, end + 1).every((word, index) => name[index] === word)),
  )
  const [group, typed = ''] = [path.slice(0, Math.max(known, 0)), path[known]]
  const help = `See \`${['safe', ...group].join(' ')} --help\`.`
  const siblings = names
    .filter((name) => group.every((word, index) => name[index] === word))
    .map((name) => name[group.length] ?? '')
  const lastWords = names.map((name) => name.at(-1) ?? '')
  const near = nearest(typed, [...siblings, ...lastWords])
  // commander suggests these itself.
  if (near.some((word) => siblings.includes(word))) return { help }
  const meant = names.filter((name) => near.includes(name.at(-1) ?? '')).map((name) => `\`safe ${name.join(' ')}\``)
  return { help, elsewhere: meant.length > 0 ? `Did you mean ${meant.join(' or ')}?` : undefined }
}

/** commander stops wrapping where little room is left beside a term. There, its description goes under it. */
function formatItem(term: string, termWidth: number, description: string, help: Help): string {
  const columns = help.helpWidth ?? 80
  if (!description || columns - termWidth - 4 >= help.minWidthToWrap)
    return Help.prototype.formatItem.call(help, term, termWidth, description, help)
  return `  ${term}\n${render([{ prefix: '      ', body: description }], { columns, color: false }).trimEnd()}`
}

const formatHelp = (parser: Parser, help: Help): string =>
  parser.parent ? Help.prototype.formatHelp.call(help, parser, help) : overview(parser, help)

/** commander's message as a sentence and a hint. It echoes what was typed, which may have been a secret. */
function usageError(message: string, hint: Hint): SafeError {
  const [problem = '', suggestion] = message
    .replace(/^error: /, '')
    .replace(/(unknown option '[^=']*)=[\s\S]*'/, "$1'")
    .replace(/(unknown option '-[^-])[\s\S]*'/, "$1'")
    .replace(/[0-9a-f]{56,}/gi, '…')
    .replace(/(too many arguments.* got \d+)[\s\S]*/, '$1')
    .split('\n')
  const sentence = `${problem.charAt(0).toUpperCase()}${problem.slice(1).replace(/\.?$/, '.')}`
  return badInput(sentence, hint.elsewhere ?? suggestion?.replace(/^\(|\)$/g, '') ?? hint.help)
}

export function parseArguments(
  commands: readonly Command[],
  groups: Catalog['groups'],
  argv: readonly string[],
  columns: number,
): Parsed {
  let text = ''
  let parsed: Parsed | undefined
  const collect = (more: string): void => {
    text += more
  }
  const root = new Parser('safe')
    .description('Safe multisig accounts, with everything checked on this machine.')
    .version(VERSION, '-V, --version', 'Print the version')
    .helpOption('-h, --help', 'Show help')
    .helpCommand('help [command]', 'Show help for a command')
    .exitOverride()
    .configureHelp({ showGlobalOptions: true, formatHelp, formatItem, subcommandTerm: (parser) => parser.name() })
    .configureOutput({
      writeOut: collect,
      writeErr: collect,
      outputError: () => {},
      getOutHelpWidth: () => columns,
      getErrHelpWidth: () => columns,
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    })
  const readGlobals = addOptions(root, GLOBAL_OPTIONS)

  const parsers = new Map([['', root]])
  function parserFor(name: string): Parser {
    const words = name.split(' ')
    const parser =
      parsers.get(name) ??
      parserFor(words.slice(0, -1).join(' '))
        .command(words.at(-1) ?? name)
        .description(groups[name] ?? '')
    parsers.set(name, parser)
    return parser
  }

  for (const command of commands) {
    const { name, summary, details, alias, args = {}, options = {}, examples } = command
    const parser = parserFor(name)
      .summary(summary)
      .description(details ? `${summary}. ${details}` : summary)
    if (alias) parser.alias(alias)
    // Only the command that is being run needs the rest, and building it for all would slow every start.
    if (!argv.includes(parser.name()) && !(alias && argv.includes(alias))) continue
    for (const [key, parameter] of Object.entries(args)) {
      parser.addArgument(new Argument(`[${key}${parameter.repeat ? '...' : ''}]`, describeParameter(parameter)))
    }
    if (examples)
      parser.addHelpText('after', `\nExamples:\n${examples.map((example) => `  safe ${example}`).join('\n')}`)
    const readOptions = addOptions(parser, options)
    parser.action(() => {
      const positional = Object.fromEntries(
        Object.keys(args).map((key, index) => [key, parser.processedArgs[index] as RawInput[string]]),
      )
      const input = { ...positional, ...readOptions() }
      parsed = { command, input, globals: { ...readGlobals(), ...oneOffValues(options, input) } as Globals }
    })
  }

  // commander's `help` goes one level deep.
  const words = argv[0] === 'help' ? [...argv.slice(1), '--help'] : argv
  try {
    root.parse(words, { from: 'user' })
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error
    if (error.exitCode !== 0 && error.code !== 'commander.help')
      throw usageError(error.message, hintFor(commands, argv))
    if (error.exitCode !== 0 && argv.includes('--json')) throw badInput('No command was named.', 'See `safe --help`.')
  }
  return parsed ?? { text }
}
