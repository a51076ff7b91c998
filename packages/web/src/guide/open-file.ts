// A phone often reloads a page while its user is in another app, so the guide's file is noted for the browser tab.
import { keep, recall } from '../dom.js'

const KEY = 'safe-open-file'

export const rememberOpenFile = (file: string | undefined): void => keep('sessionStorage', KEY, { file })

export const recallOpenFile = (): string | undefined => recall<{ file: string }>('sessionStorage', KEY).file
