import type { PanelSpan } from '@safe-cli/core'
import { element } from '../dom.js'

// Outside text enters the panel here, and only as text nodes.

const HEX = /(0x[0-9a-fA-F]{8,})/

/** Unicode's blocks for right-to-left scripts. */
const LETTERS = '[\\u0590-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufeff\\u{10800}-\\u{10fff}\\u{1e800}-\\u{1efff}]+'
const RIGHT_TO_LEFT = new RegExp(`(${LETTERS}(?: ${LETTERS})*)`, 'u')

/** Right-to-left words are isolated by themselves, or the numbers after them would be drawn in reverse order. */
const wordNodes = (text: string): Node[] =>
  text.split(RIGHT_TO_LEFT).flatMap((piece, index): Node[] => {
    if (index % 2 === 1) return [element('bdi', { textContent: piece })]
    return piece === '' ? [] : [new Text(piece)]
  })

/** Hex is set in a type that tells 0 from O. */
export const textNodes = (text: string): Node[] =>
  text
    .split(HEX)
    .flatMap((piece, index) => (index % 2 === 1 ? element('code', { textContent: piece }) : wordNodes(piece)))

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
