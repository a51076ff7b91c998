import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseUrl } from '../../formats/values.js'
import { assertOnline } from '../../network/connect.js'
import { webhookKind } from '../../network/webhook.js'
import type { Unsubscribe } from '../../ports/terminal.js'
import { dim } from '../../view/text.js'
import { linesFor, type Notice } from './notice.js'
import { Outbox } from './outbox.js'

export interface Notifier {
  /** Returns at once, and never fails. */
  tell(notices: readonly Notice[]): void
  /** Waits for what is still being posted. */
  close(): Promise<void>
}

export function webhookUrl({ env, session }: Context, given: string | undefined): string | undefined {
  // It would let a guest make the host post to any address on its network.
  if (session.remote && given !== undefined)
    throw badInput('--notify is not available remotely.', 'Run it on the host itself.')
  if (given !== undefined) return parseUrl(given, '--notify')
  return env.SAFE_NOTIFY_URL && !session.remote ? parseUrl(env.SAFE_NOTIFY_URL, 'SAFE_NOTIFY_URL') : undefined
}

/** The watch does not wait for the key. */
async function offerNotifications({ notifications, terminal, ui }: Context): Promise<Unsubscribe | undefined> {
  if (!ui.canAsk || (await notifications?.permission()) !== 'default') return undefined
  ui.show([dim('Press n to have this browser notify you.')])
  const stopListening = terminal.onInput((key) => {
    if (key.toLowerCase() !== 'n') return
    void notifications?.requestPermission().then((permission) => {
      if (permission !== 'default') stopListening()
      ui.show([
        dim(
          permission === 'granted'
            ? 'Notifications are on, while this tab watches.'
            : 'The browser did not allow notifications.',
        ),
      ])
    })
  })
  return stopListening
}

async function showNotifications({ notifications }: Context, notices: readonly Notice[]): Promise<void> {
  if (notices.length === 0 || (await notifications?.permission()) !== 'granted') return
  for (const { text } of linesFor(notices)) await notifications?.show('safe tx watch', text)
}

/** Tells a webhook, and the platform's own notifications where they are allowed. */
export async function openNotifier(context: Context, url: string | undefined, isLasting: boolean): Promise<Notifier> {
  const { ui } = context
  if (url) await assertOnline(context, 'the Transaction Service and the webhook')
  if (url && isLasting)
    ui.show([dim(`Each is also posted to your webhook, in the form that ${webhookKind(url)} takes.`)])
  const outbox = url ? new Outbox(context, url) : undefined
  const stopOffering = isLasting ? await offerNotifications(context) : undefined
  return {
    tell(notices) {
      outbox?.send(notices)
      showNotifications(context, notices).catch(() => ui.warn('The browser could not show a notification.'))
    },
    async close() {
      stopOffering?.()
      await outbox?.settled()
    },
  }
}
