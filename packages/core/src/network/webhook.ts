import type { Context } from '../context.js'
import { hasCode } from '../errors.js'
import { sleep } from '../waiting.js'
import { backOff, maskUrl, sendHttp, withoutUrlSecrets } from './http.js'

const TIMEOUT_SECONDS = 10
const MOST_TRIES = 3
const DISCORD_SUPPRESS_EMBEDS = 4

export type WebhookKind = 'Discord' | 'Slack' | 'ntfy'

/** By the path too, for relays and for servers that copy Slack's interface, as Mattermost does. */
export function webhookKind(url: string): WebhookKind {
  const { hostname, pathname } = new URL(url)
  if (/^\/api(\/v\d+)?\/webhooks\/[^/]+\/[^/]+\/?$/.test(pathname)) return 'Discord'
  const isSlack = /^hooks\.slack(-gov)?\.com$/.test(hostname) || /^\/(services|hooks)\/.|.\/slack$/.test(pathname)
  return isSlack ? 'Slack' : 'ntfy'
}

function contentFor(kind: WebhookKind, text: string, isInPage: boolean): [type: string, body: string] {
  if (kind === 'ntfy') return ['text/plain; charset=utf-8', text]
  if (kind === 'Discord') {
    const message = { content: text, allowed_mentions: { parse: [] }, flags: DISCORD_SUPPRESS_EMBEDS }
    return ['application/json', JSON.stringify(message)]
  }
  const message = JSON.stringify({ text, mrkdwn: false, unfurl_links: false, unfurl_media: false })
  // Slack refuses the preflight request that a browser makes for JSON. A form needs none.
  return isInPage
    ? ['application/x-www-form-urlencoded', `payload=${encodeURIComponent(message)}`]
    : ['application/json', message]
}

export interface PostFailure {
  /** Holds no part of the URL, and none of the reply, which may repeat it. */
  problem: string
  mayPass: boolean
}

/** Posts a line, in which outside text must already be `chatText`. */
export async function postLine(context: Context, url: string, text: string): Promise<PostFailure | undefined> {
  const [type, body] = contentFor(webhookKind(url), text, context.host === undefined)
  const request = { url, method: 'POST', headers: { 'content-type': type }, body, timeoutSeconds: TIMEOUT_SECONDS }
  try {
    for (let tries = 1; ; tries++) {
      const reply = await sendHttp(context, { ...request, peer: 'The webhook', hint: '' })
      const { status } = reply
      if (status < 300) return undefined
      if (status !== 429 || tries === MOST_TRIES)
        return { problem: `The webhook answered with HTTP ${status}.`, mayPass: status === 429 || status >= 500 }
      await sleep(backOff(tries + 1, reply), context.signal)
    }
  } catch (error) {
    if (!hasCode(error, 'network')) throw error
    // With some services the secret is in the host's name.
    const problem = error.message.replace(` (${maskUrl(url)})`, '').replaceAll(new URL(url).hostname, '…')
    return { problem: withoutUrlSecrets(problem, url), mayPass: true }
  }
}
