import type { ExtensionsConnection, SafeError } from '@safe-cli/core'
import { unlessThrows, walletError } from '@safe-cli/core/adapter'
import { assertListedMethod } from '@safe-cli/platform-adapters/extensions/methods'
import type { Answer, Numbered, Question } from '@safe-cli/platform-adapters/extensions/relay-protocol'
import type { WebSocket } from 'ws'
import * as z from 'zod/mini'

const text = z.string().check(z.maxLength(2000))

const answerSchema: z.ZodMiniType<Numbered<Answer>> = z.object({
  number: z.int(),
  body: z.discriminatedUnion('type', [
    z.object({
      type: z.literal('list'),
      extensions: z.array(z.object({ id: text, name: text, rdns: text })).check(z.maxLength(100)),
    }),
    z.object({
      type: z.literal('reply'),
      reply: z.union([
        z.strictObject({ error: z.object({ code: z.optional(z.int()), message: text }) }),
        z.strictObject({ result: z.json() }),
      ]),
    }),
    z.object({ type: z.literal('failure'), message: text }),
  ]),
})

const HINT = 'Reject any request that the wallet still shows. Then run the command again, and keep its tab open.'
const pageGone = (): SafeError => walletError('The browser tab that reaches your wallet was closed or reloaded.', HINT)
const unreadable = (): SafeError => walletError('The browser tab that reaches your wallet sent a bad answer.', HINT)

/** Asks through the one-time page. There is no timer: a person may take long, and a tab that goes closes its socket. */
export function relayOver(socket: WebSocket): Omit<ExtensionsConnection, 'close'> {
  const waiting = new Map<number, { resolve(answer: Answer): void; reject(error: SafeError): void }>()
  let asked = 0
  let loss: SafeError | undefined

  function lose(error: SafeError): void {
    loss ??= error
    for (const { reject } of waiting.values()) reject(loss)
    waiting.clear()
    socket.terminate()
  }

  socket.on('close', () => lose(pageGone()))
  socket.on('error', () => lose(unreadable()))
  socket.on('message', (data) => {
    const answer = unlessThrows(() => answerSchema.parse(JSON.parse(String(data))))
    const asker = answer && waiting.get(answer.number)
    if (!asker) return lose(unreadable())
    waiting.delete(answer.number)
    asker.resolve(answer.body)
  })

  const ask = (body: Question): Promise<Answer> =>
    new Promise((resolve, reject) => {
      if (loss) return reject(loss)
      const question: Numbered<Question> = { number: ++asked, body }
      socket.send(JSON.stringify(question))
      waiting.set(question.number, { resolve, reject })
    })

  const failureOf = (answer: Answer): SafeError =>
    answer.type === 'failure' ? walletError(answer.message, HINT) : unreadable()

  return {
    async list() {
      const answer = await ask({ type: 'list' })
      if (answer.type !== 'list') throw failureOf(answer)
      return answer.extensions
    },
    async request(id, method, params) {
      assertListedMethod(method)
      const answer = await ask({ type: 'request', id, method, params })
      if (answer.type !== 'reply') throw failureOf(answer)
      return answer.reply
    },
  }
}
