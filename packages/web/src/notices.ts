import { harmless, messageOf, SafeError } from '@safe-cli/core/adapter'
import { button, byId, element } from './dom.js'

export type Action = [label: string, act: () => void]

/** Shows a line above the terminal, in the place of the last one on the same topic. */
export function notify(topic: string, text: string, ...actions: Action[]): HTMLElement {
  const notice = element('div', { className: 'notice', id: `notice-${topic}` })
  const closing = ([label, act]: Action): HTMLElement =>
    button(label, () => {
      notice.remove()
      act()
    })
  notice.append(
    element('span', { textContent: harmless(text) }),
    ...[...actions, ['Dismiss', () => {}] as Action].map(closing),
  )
  dismiss(topic)
  byId('notices').append(notice)
  return notice
}

const dismiss = (topic: string): void => document.getElementById(`notice-${topic}`)?.remove()

export const notifyOfError = (topic: string, error: unknown): void =>
  void notify(topic, error instanceof SafeError ? `${error.message} ${error.hint}` : messageOf(error))
