import type { ITheme } from '@xterm/xterm'

export const THEMES: Record<'dark' | 'light', ITheme> = {
  dark: {
    background: '#10151a',
    foreground: '#dfe7ee',
    cursor: '#4ade80',
    selectionBackground: '#33507a',
    red: '#ff8080',
    green: '#4ade80',
    yellow: '#f2c94c',
    cyan: '#5fd0e8',
    brightBlack: '#7c8b99',
  },
  light: {
    background: '#ffffff',
    foreground: '#1b242c',
    cursor: '#116b36',
    cursorAccent: '#ffffff',
    selectionBackground: '#b9d5fb',
    red: '#b3261e',
    green: '#116b36',
    yellow: '#805b00',
    cyan: '#00617a',
    brightBlack: '#66747f',
  },
}

export const systemIsLight = matchMedia('(prefers-color-scheme: light)')

/** Any other choice follows the system. */
export function themeNamed(choice: string | null): 'dark' | 'light' {
  if (choice === 'dark' || choice === 'light') return choice
  return systemIsLight.matches ? 'light' : 'dark'
}

/** On a phone, small enough that a whole address fits on a line. */
export const fontSizeFor = (width: number): number => (width < 600 ? 11 : 14)
