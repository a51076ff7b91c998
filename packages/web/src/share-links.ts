import type { ILink, ILinkProvider, Terminal } from '@xterm/xterm'

const SHARE_LINK = /^https?:\/\/[!"$-~]*#(tx|sig)=\d+\.[\w-]+$/

export const isShareLink = (text: string): boolean => SHARE_LINK.test(text)

/** Finds a line that is one share link, however many rows it wraps over. The web-links addon cuts at 2,048 characters. */
export const shareLinkProvider = (xterm: Terminal, onLink: (url: string) => void): ILinkProvider => ({
  provideLinks(row, provide) {
    const buffer = xterm.buffer.active
    let [first, last] = [row - 1, row - 1]
    while (first > 0 && buffer.getLine(first)?.isWrapped) first--
    while (buffer.getLine(last + 1)?.isWrapped) last++
    const rows = Array.from({ length: last - first + 1 }, (_, index) => buffer.getLine(first + index))
    const texts = rows.map((line) => line?.translateToString(true, 0, xterm.cols) ?? '')
    const text = texts.join('')
    const range = { start: { x: 1, y: first + 1 }, end: { x: texts.at(-1)?.length ?? 1, y: last + 1 } }
    const link: ILink = { text, range, activate: () => onLink(text) }
    provide(isShareLink(text) ? [link] : undefined)
  },
})
