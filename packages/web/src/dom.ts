export const element = <K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
): HTMLElementTagNameMap[K] => Object.assign(document.createElement(tag), properties)

export const button = (
  textContent: string,
  onclick: () => void,
  properties: Partial<HTMLButtonElement> = {},
): HTMLButtonElement => element('button', { type: 'button', textContent, onclick, ...properties })

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T

/** Web storage may be blocked or full. What is kept there is a convenience, so the page goes on without it. */
export function recall<T>(area: 'localStorage' | 'sessionStorage', key: string): Partial<T> {
  try {
    return { ...(JSON.parse(window[area].getItem(key) ?? '{}') as Partial<T>) }
  } catch {
    return {}
  }
}

export function keep(area: 'localStorage' | 'sessionStorage', key: string, value: object): void {
  try {
    window[area].setItem(key, JSON.stringify(value))
  } catch {
    // See `recall`.
  }
}
