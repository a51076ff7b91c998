import type { Run } from '../../command-line/declare.js'
import { hostOf, keepListening, parsePort } from '../../command-line/listening.js'
import type { Context } from '../../context.js'
import { badInput, hasCode } from '../../errors.js'
import type { Applicant, Role, ShellServer } from '../../ports/host.js'
import { done, fields, table, unbroken } from '../../view/layout.js'
import { drawQr } from '../../view/qr.js'
import { bold, dim, type Line } from '../../view/text.js'
import type { serve } from './index.js'

const KEYS = dim('Keys: c a controller link, v a viewer link, l list people, r revoke, q stop.')
const APPROVAL_KEYS = dim('A link admits nobody by itself: a approves a code, d denies one.')

const spaced = (code: string): string => `${code.slice(0, 3)} ${code.slice(3)}`
const digitsOf = (answer: string): string => answer.replace(/[\s-]/g, '')

function showLink({ ui, terminal, options }: Context, role: Role, url: string): void {
  if (ui.canAsk) terminal.stderr.write(drawQr(url, options.color))
  ui.show([
    bold(`A link for one ${role}. It works once, within five minutes:`),
    unbroken(url),
    ...(ui.canAsk ? [KEYS] : []),
  ])
}

async function revoke({ ui }: Context, server: ShellServer): Promise<void> {
  const choices = server.people().map(({ name, from }) => ({ value: name, label: name, hint: from }))
  if (choices.length === 0) return ui.show(['Nobody has joined.'])
  server.revoke(await ui.select({ message: 'Revoke whose access?', choices }))
}

const applicantLines = ({ code, role }: Applicant): Line[] => [
  bold(`Someone is waiting to join as a ${role}, with the code ${spaced(code)}.`),
  'Ask the person you invited for the code on their screen. Press a to approve it, or d to deny.',
]

/** The code is typed out, so no stray key approves anyone, and it does not matter who has come or gone meanwhile. */
async function approve({ ui }: Context, server: ShellServer): Promise<void> {
  if (server.waiting().length === 0) return ui.show(['Nobody is waiting.'])
  const isKnown = (answer: string): boolean => server.waiting().some(({ code }) => code === digitsOf(answer))
  const answer = await ui.text({
    message: 'The code on their screen, to let them in',
    validate: (typed) => (typed === '' || isKnown(typed) ? undefined : 'Nobody is waiting with that code.'),
  })
  if (!server.decide(digitsOf(answer), true)) ui.show(['Nobody was let in.'])
}

async function deny({ ui }: Context, server: ShellServer): Promise<void> {
  const choices = server
    .waiting()
    .map(({ code, role, from }) => ({ value: code, label: spaced(code), hint: `${role}, ${from}` }))
  if (choices.length === 0) return ui.show(['Nobody is waiting.'])
  if (!server.decide(await ui.select({ message: 'Deny which code?', choices }), false))
    ui.show(['They are no longer waiting.'])
}

function listPeople({ ui }: Context, server: ShellServer): void {
  const joined = server.people().map(({ name, from, online }) => [name, from, online ? 'connected' : 'away'])
  const waiting = server.waiting().map(({ code, role, from }) => [`a ${role}`, from, `waiting, code ${spaced(code)}`])
  ui.show(table(['Name', 'From', 'State'], [...joined, ...waiting]))
}

const QUESTIONS = new Map([
  ['r', revoke],
  ['a', approve],
  ['d', deny],
])
const MOST_HELD_LINES = 500

/** The host's screen. News is held back while a question is open, since it would be drawn over. */
class News {
  private held: Line[] | undefined

  constructor(private readonly ui: Context['ui']) {}

  get isHeld(): boolean {
    return this.held !== undefined
  }

  show(lines: readonly Line[]): void {
    if (this.held) this.held = [...this.held, ...lines].slice(-MOST_HELD_LINES)
    else this.ui.show(lines)
  }

  async holdDuring(question: () => Promise<void>): Promise<void> {
    this.held = []
    await question().catch((error: unknown) => hasCode(error, 'cancelled') || this.ui.warn(String(error)))
    if (this.held.length > 0) this.ui.show(this.held)
    this.held = undefined
  }
}

/** The host's own keys. Returns what stops listening to them. */
function takeKeys(context: Context, server: ShellServer, news: News, stop: () => void): () => void {
  return context.terminal.onInput((key) => {
    if (news.isHeld) return
    const question = QUESTIONS.get(key)
    if (question) void news.holdDuring(() => question(context, server))
    else if (key === 'q' || key === '\x03') stop()
    else if (key === 'l') listPeople(context, server)
    else if (key === 'c' || key === 'v') {
      const role = key === 'c' ? 'controller' : 'viewer'
      showLink(context, role, server.invite(role))
    }
  })
}

export const run: Run<typeof serve> = async (context, input) => {
  const { ui, options, signal } = context
  const { cert, key, workspace } = input
  if ((cert === undefined) !== (key === undefined)) throw badInput('--cert and --key go together.', 'Give both.')
  if (input.confirm && !ui.canAsk) {
    throw badInput(
      '--confirm needs a terminal, where you approve each code.',
      'Run it in one, such as tmux, without --json or --quiet.',
    )
  }
  const host = hostOf(context)
  const news = new News(ui)
  const server = await host.serveShells({
    ...{ port: parsePort(input.port), address: input.host, workspace },
    tls: cert !== undefined && key !== undefined ? { cert, key } : undefined,
    flags: options.offline ? ['--offline'] : [],
    onEvent: (text) => news.show([{ prefix: dim(`${new Date().toISOString().slice(11, 19)} `), body: text }]),
    onApplicant: input.confirm ? (applicant) => news.show(applicantLines(applicant)) : undefined,
  })
  if (!options.json) {
    ui.show([
      done('Serving this shell'),
      ...fields([
        ['Files', server.workspace],
        ['Log', server.log],
      ]),
    ])
    showLink(context, 'controller', server.url)
    if (input.confirm) ui.show([APPROVAL_KEYS])
  }
  // A link of its own, so that the one on the screen is still good for another device.
  if (!input.noOpen) await host.openInBrowser(server.invite('controller'))
  const stopping = new AbortController()
  signal.addEventListener('abort', () => stopping.abort())
  const release = ui.canAsk ? takeKeys(context, server, news, () => stopping.abort()) : undefined
  return keepListening({ ...context, signal: stopping.signal }, server, []).finally(release)
}
