// The installed program's one-time page. It passes requests to a wallet and replies back, and decides nothing.
import { messageOf } from '@safe-cli/core/adapter'
import { connectToWallets } from '../browser.js'
import { METHODS } from '../methods.js'
import { type Answer, CLOSE_CODES, type Numbered, type Question, SOCKET_PATH } from '../relay-protocol.js'

type Status = readonly [title: string, detail: string]

const AGAIN = 'Run the command again for a new link.'
const CONNECTED: Status = ['Connected to your terminal', 'Go on there, and keep this tab open.']
const NO_LINK: Status = ['This page needs a new link', `Each works once, and a reload ends it. ${AGAIN}`]
const NO_WALLET: Status = [
  'No wallet was found in this browser',
  'Run the command again, and open its link in the browser that has your wallet. If that is this one, let the wallet run on this site.',
]
const LOST: Status = ['The terminal is not there any more', AGAIN]
const ENDINGS: Record<number, Status> = {
  [CLOSE_CODES.done]: ['Done', 'The outcome is in your terminal. You can close this tab.'],
  [CLOSE_CODES.wrongToken]: ['This link is not the current one', 'Open the last link that your terminal shows.'],
  [CLOSE_CODES.usedToken]: [
    'This link has already been used',
    'It works once. If it was not you who opened it, press Ctrl-C in the terminal.',
  ],
}
const ABANDONED: Status = [
  'Reject the request in your wallet',
  'The command ended before the wallet answered. A transaction that you confirm now would still be sent.',
]

const wallets = connectToWallets()
let names: Map<string, string> | undefined
let waitingRequests = 0
let hasEnded = false

function show([title, detail]: Status): void {
  if (hasEnded) return
  for (const [id, text] of Object.entries({ title, detail }))
    document.getElementById(id)?.replaceChildren(document.createTextNode(text))
}

function end(status: Status): void {
  show(status)
  hasEnded = true
  document.body.className = 'ended'
}

async function answer(question: Question): Promise<Answer> {
  if (question.type === 'list') {
    const extensions = await wallets.list()
    names = new Map(extensions.map(({ id, name }) => [id, name]))
    show(names.size === 0 ? NO_WALLET : CONNECTED)
    return { type: 'list', extensions }
  }
  const { id, method, params } = question
  show([`Waiting for ${names?.get(id)}`, `It was asked to ${METHODS.get(method)}. Open it if no window has appeared.`])
  waitingRequests++
  try {
    return { type: 'reply', reply: await wallets.request(id, method, params) }
  } finally {
    if (--waitingRequests === 0) show(CONNECTED)
  }
}

/** It never reconnects, so no request can arrive twice. */
function relay(token: string): void {
  const socket = new WebSocket(`ws://${location.host}${SOCKET_PATH}`, token)
  socket.onmessage = async ({ data }: MessageEvent<string>) => {
    const { number, body: question } = JSON.parse(data) as Numbered<Question>
    const body = await answer(question).catch((error): Answer => ({ type: 'failure', message: messageOf(error) }))
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ number, body }))
  }
  socket.onclose = ({ code }) => {
    if (waitingRequests > 0) end(ABANDONED)
    else if (names?.size === 0) end(NO_WALLET)
    else end(ENDINGS[code] ?? LOST)
  }
  // A browser may keep a page that was left, socket and all, for its back button.
  addEventListener('pagehide', () => socket.close())
}

const forgetToken = (): void => history.replaceState(null, '', location.pathname)

// The next command's link differs only in its fragment, so pasting it here would load nothing.
addEventListener('hashchange', () => (hasEnded ? location.reload() : forgetToken()))

const token = /^#token=([\w-]+)$/.exec(location.hash)?.[1]
forgetToken()
if (token) relay(token)
else end(NO_LINK)
