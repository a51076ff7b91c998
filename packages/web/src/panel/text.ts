import type { PanelSpan } from '@safe-cli/core'
import { element } from '../dom.js'

// Outside text enters the panel here, and only as text nodes.

const HEX = /(0x[0-9a-fA-F]{8,})/

/** Hex is set in a type that tells 0 from O. `bdi` keeps a right-to-left name from moving what is around it. */
export const textNodes = (text: string): Node[] =>
  text.split(HEX).flatMap((piece, index): Node[] => {
    if (index % 2 === 1) return [element('code', { textContent: piece })]
    if (piece === '') return []
    return [/^[ -~]*$/.test(piece) ? new Text(piece) : element('bdi', { textContent: piece, dir: 'ltr' })]
  })

export const holding = <K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] => {
  const holder = element(tag)
  if (className) holder.className = className
  holder.append(...children)
  return holder
}

export const spanNodes = (spans: readonly PanelSpan[]): Node[] =>
  spans.flatMap(({ text, style }) => (style ? [holding('span', style, ...textNodes(text))] : textNodes(text)))

/** In groups of four, as devices show it. The gaps are only margins, so it is copied and found as one word. */
export const hashNode = (hash: string): HTMLElement =>
  holding(
    'code',
    'hash',
    ...[hash.slice(0, 2), ...(hash.slice(2).match(/.{1,4}/g) ?? [])].map((group) => holding('span', '', group)),
  )
